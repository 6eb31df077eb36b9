/* Where L has its entries. Neighbouring columns with much the same rows form a *panel*. */
#pragma once
#include "minimum_degree.h"

const int WIDEST = 48;

struct Panel {
    int first, width;
    List rows; /* in order, starting with its own columns */
    int64_t zeros; /* that it stores */

    int height() const { return int(rows.size()); }
};

inline List inverse(const List& order) {
    List place(order.size());
    for (size_t k = 0; k < order.size(); k++) place[order[k]] = int(k);
    return place;
}

/* The first row below each column's diagonal, or else the size (Liu). */
inline List elimination_tree(const Graph& graph, const List& order) {
    const List place = inverse(order);
    List parents(graph.size, graph.size), shortcuts = parents;
    for (int row = 0; row < graph.size; row++) {
        for (int k = graph.starts[order[row]]; k < graph.starts[order[row] + 1]; k++) {
            for (int column = place[graph.neighbours[k]]; column < row;) {
                if (shortcuts[column] == graph.size) parents[column] = row;
                column = std::exchange(shortcuts[column], row);
            }
        }
    }
    return parents;
}

/* An order with the same fill, in which each column directly follows its latest child. */
inline List in_postorder(const Graph& graph, const List& order) {
    const List parents = elimination_tree(graph, order);
    List below(graph.size + 1), ends(graph.size + 1, graph.size), result(graph.size);
    for (int column = 0; column < graph.size; column++) below[parents[column]] += below[column] + 1;
    for (int column = graph.size - 1; column >= 0; column--) {
        ends[column] = ends[parents[column]] - 1;
        ends[parents[column]] -= below[column] + 1;
        result[ends[column]] = order[column];
    }
    return result;
}

/* Let the panel take the next column, its parent, unless it would then store too many zeros. */
inline bool widen(Panel& panel, const List& rows) {
    const int height = panel.width + int(rows.size());
    const int64_t zeros = panel.zeros + int64_t(panel.width) * (height - panel.height());
    if (panel.width == WIDEST || 8 * zeros > int64_t(panel.width + 1) * height) return false;
    if (height > panel.height()) {
        panel.rows.resize(panel.width);
        panel.rows.insert(panel.rows.end(), rows.begin(), rows.end());
        std::sort(panel.rows.begin(), panel.rows.end());
    }
    panel.width++, panel.zeros = zeros;
    return true;
}

/* A column has the rows of the matrix's, and those of the panels whose parent it is. */
inline std::vector<Panel> find_panels(const Graph& graph, const List& order) {
    const List place = inverse(order);
    std::vector<Panel> panels;
    std::vector<List> children(graph.size);
    List rows, seen_by(graph.size, -1);
    for (int column = 0; column < graph.size; column++) {
        auto take = [&](int row) {
            if (row >= column && std::exchange(seen_by[row], column) != column) rows.push_back(row);
        };
        rows.clear();
        take(column);
        for (int k = graph.starts[order[column]]; k < graph.starts[order[column] + 1]; k++) {
            take(place[graph.neighbours[k]]);
        }
        const List& own = children[column];
        for (int child : own) {
            for (int row : panels[child].rows) take(row);
        }
        const bool follows = !own.empty() && own.back() + 1 == int(panels.size());
        if (!follows || !widen(panels.back(), rows)) {
            std::sort(rows.begin(), rows.end());
            panels.push_back({column, 1, rows, 0});
        }
        const Panel& panel = panels.back();
        if (panel.width < panel.height()) {
            children[panel.rows[panel.width]].push_back(int(panels.size()) - 1);
        }
    }
    return panels;
}
