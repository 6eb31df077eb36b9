/* An order of pivots with little fill, by approximate minimum degree (Amestoy, Davis and Duff).

   Eliminating a node makes its neighbours a clique. That is kept as an *element*, which is just the
   list of them. Nodes that come to have the same neighbours are merged, and leave together. */
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

typedef std::vector<int> List;

/* A symmetric matrix without its diagonal. Another owns the arrays. */
struct Graph {
    int size;
    const int *starts, *neighbours;
    const double* values;
};

template <class Test>
inline void drop_if(List& list, Test test) {
    list.erase(std::remove_if(list.begin(), list.end(), test), list.end());
}

class MinimumDegree {
  public:
    List order;
    double products = 0; /* that the factorisation needs for the pivots so far, at least */

    explicit MinimumDegree(const Graph& graph) : nodes(graph.size), by_degree(graph.size + 1) {
        /* A node with very many neighbours would be visited at most steps. It goes last anyway. */
        const double most = 16 + 10 * std::sqrt(graph.size);
        for (int v = 0; v < graph.size; v++) {
            if (graph.starts[v + 1] - graph.starts[v] <= most) continue;
            nodes[v].weight = 0;
            dense.push_back(v);
        }
        for (int v = 0; v < graph.size; v++) {
            Node& node = nodes[v];
            if (!node.weight) continue;
            const int* const all = graph.neighbours;
            node.neighbours.assign(all + graph.starts[v], all + graph.starts[v + 1]);
            drop_if(node.neighbours, [&](int other) { return !nodes[other].weight; });
            file(v, int(node.neighbours.size()));
        }
        left = graph.size - int(dense.size());
    }

    /* For about so many steps. True once the order is complete. */
    bool advance(int64_t steps) {
        for (work = 0; left && work < steps;) eliminate(least());
        if (!left) order.insert(order.end(), dense.begin(), dense.end());
        return !left;
    }

  private:
    struct Node {
        List neighbours; /* of an element, its members */
        List elements;
        int weight = 1; /* the nodes that it stands for; 0 once it is merged or eliminated */
        int degree = 0; /* of an element, its members' weight; 0 once it is absorbed */
        int outside = 0; /* the part of that which is not in the newest element */
        int seen_by = -1; /* the latest pivot whose element has met it */
        int next_merged = -1, last_merged = -1;
        uint64_t hash = 0;
    };

    /* An entry in `by_degree` is stale once its node has another degree. */
    void file(int v, int degree) {
        nodes[v].degree = degree;
        by_degree[degree].push_back(v);
        lowest = std::min(lowest, degree);
    }

    int least() {
        for (;;) {
            while (by_degree[lowest].empty()) lowest++;
            const int v = by_degree[lowest].back();
            by_degree[lowest].pop_back();
            if (nodes[v].weight && nodes[v].degree == lowest) return v;
        }
    }

    void eliminate(int pivot) {
        const size_t first = order.size();
        append(pivot);
        List clique = neighbourhood(pivot);
        measure_elements(pivot, clique);
        for (int v : clique) prune(v, pivot);
        merge_twins(clique);
        drop_if(clique, [&](int v) { return !nodes[v].weight; });

        int weight = 0;
        for (int v : clique) weight += nodes[v].weight;
        for (int v : clique) file(v, std::min(nodes[v].outside + weight, left) - nodes[v].weight);
        nodes[pivot].neighbours.swap(clique);
        nodes[pivot].degree = weight;
        for (size_t k = 0; k < order.size() - first; k++) products += std::pow(weight + k, 2) / 2;
    }

    void append(int v) {
        left -= nodes[v].weight;
        nodes[v].weight = 0;
        for (; v >= 0; v = nodes[v].next_merged) order.push_back(v);
    }

    /* The pivot's elements lie within it, and so are absorbed. */
    List neighbourhood(int pivot) {
        List clique;
        auto take = [&](List& members) {
            for (int v : members) {
                if (!nodes[v].weight || nodes[v].seen_by == pivot) continue;
                nodes[v].seen_by = pivot;
                clique.push_back(v);
            }
            List().swap(members);
        };
        take(nodes[pivot].neighbours);
        for (int e : nodes[pivot].elements) take(nodes[e].neighbours), nodes[e].degree = 0;
        List().swap(nodes[pivot].elements);
        return clique;
    }

    void measure_elements(int pivot, const List& clique) {
        for (int v : clique) {
            for (int e : nodes[v].elements) {
                Node& element = nodes[e];
                if (element.seen_by != pivot) element.outside = element.degree;
                element.seen_by = pivot;
                element.outside -= nodes[v].weight;
            }
        }
    }

    /* Drop what the new element covers, and bound the weight of the neighbours outside it. */
    void prune(int v, int pivot) {
        Node& node = nodes[v];
        work += 1 + node.elements.size() + node.neighbours.size();
        drop_if(node.elements, [&](int e) { return nodes[e].outside <= 0; });
        drop_if(node.neighbours, [&](int u) {
            return !nodes[u].weight || nodes[u].seen_by == pivot;
        });
        int64_t outside = 0;
        node.hash = 0;
        for (int e : node.elements) outside += nodes[e].outside, node.hash += e;
        for (int u : node.neighbours) outside += nodes[u].weight, node.hash += u;
        if (!outside) return append(v); /* it can follow the pivot without any fill */
        node.outside = int(std::min<int64_t>(outside, node.degree));
        node.elements.push_back(pivot);
    }

    /* All lists are in a common order, so twins have equal ones as they stand. */
    void merge_twins(List& clique) {
        std::stable_sort(clique.begin(), clique.end(), [&](int u, int v) {
            return nodes[u].hash < nodes[v].hash;
        });
        int kept = -1;
        for (int v : clique) {
            if (!nodes[v].weight) continue;
            if (kept < 0 || !are_twins(nodes[kept], nodes[v])) {
                kept = v;
                continue;
            }
            Node &head = nodes[kept], &twin = nodes[v];
            (head.last_merged < 0 ? head : nodes[head.last_merged]).next_merged = v;
            head.last_merged = twin.last_merged < 0 ? v : twin.last_merged;
            head.weight += twin.weight;
            twin.weight = 0;
        }
    }

    static bool are_twins(const Node& a, const Node& b) {
        return a.hash == b.hash && a.elements == b.elements && a.neighbours == b.neighbours;
    }

    std::vector<Node> nodes;
    std::vector<List> by_degree;
    List dense;
    int lowest = 0, left;
    int64_t work;
};
