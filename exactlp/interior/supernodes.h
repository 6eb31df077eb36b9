/* LDLᵀ of a quasidefinite matrix, for which any order of diagonal pivots will do (Vanderbei).

   A panel of L is stored densely, by rows. Each in turn takes the updates of the earlier ones that
   reach it, and is then eliminated (Ng and Peyton). */
#pragma once
#include "dense.h"
#include "panels.h"

class Supernodes {
  public:
    int64_t entries = 0;
    double products = 0; /* in one factorisation */

    Supernodes(const Graph& graph, const List& pivot_order)
        : graph(graph), order(in_postorder(graph, pivot_order)), place(inverse(order)),
          block_of(graph.size), slot(graph.size), pivots(graph.size), vector(graph.size) {
        for (Panel& panel : find_panels(graph, order)) {
            std::fill_n(&block_of[panel.first], panel.width, int(blocks.size()));
            entries += int64_t(panel.width) * panel.height();
            products += panel.width * std::pow(panel.height() - panel.width / 2.0, 2) / 2;
            blocks.emplace_back(std::move(panel));
        }
    }

    /* The diagonal has the signs that the pivots must have, and is read until they are done. */
    void start(const double* new_diagonal) {
        values.resize(entries);
        double* room = values.data();
        for (Block& block : blocks) {
            block.values = std::exchange(room, room + int64_t(block.width) * block.height());
            block.first_waiting = -1;
        }
        diagonal = new_diagonal, done = 0;
    }

    /* For about so many products. True once the factors are complete. */
    bool advance(int64_t products) {
        for (work = 0; done < int(blocks.size()) && work < products; done++) {
            Block& block = blocks[done];
            load(block);
            for (int source = block.first_waiting, next; source >= 0; source = next) {
                next = blocks[source].next_waiting;
                update(block, blocks[source]);
                pass_on(source);
            }
            eliminate(block);
            block.used = block.width;
            pass_on(done);
        }
        return done == int(blocks.size());
    }

    void solve(const double* side, double* solution) {
        double* const x = vector.data();
        for (int k = 0; k < graph.size; k++) x[k] = side[order[k]];
        for (const Block& block : blocks) forwards(block, x);
        for (int k = 0; k < graph.size; k++) x[k] /= pivots[k];
        for (size_t k = blocks.size(); k--;) backwards(blocks[k], x);
        for (int k = 0; k < graph.size; k++) solution[order[k]] = x[k];
    }

  private:
    static constexpr double NEGLIGIBLE = 1e-60; /* or products would be subnormal, which is slow */

    /* A panel with its numbers. */
    struct Block : Panel {
        explicit Block(Panel&& panel) : Panel(std::move(panel)) {}
        double* line(int i) const { return values + int64_t(i) * width; }

        double* values;
        int used; /* its rows that lie in the blocks which it has updated */
        int first_waiting, next_waiting; /* a list of the blocks whose next update is for one */
    };

    void load(const Block& block) {
        for (int i = 0; i < block.height(); i++) slot[block.rows[i]] = i;
        std::fill(block.line(0), block.line(block.height()), 0.0);
        for (int j = 0; j < block.width; j++) {
            const int node = order[block.first + j];
            block.line(j)[j] = diagonal[node];
            for (int k = graph.starts[node]; k < graph.starts[node + 1]; k++) {
                const int row = place[graph.neighbours[k]];
                if (row > block.first + j) block.line(slot[row])[j] = graph.values[k];
            }
        }
    }

    void pass_on(int index) {
        Block& source = blocks[index];
        if (source.used == source.height()) return;
        Block& target = blocks[block_of[source.rows[source.used]]];
        source.next_waiting = std::exchange(target.first_waiting, index);
    }

    /* target −= L·D·Lᵀ, where the source's `count` rows from `top` on are the target's `columns`. */
    void update(const Block& target, Block& source) {
        const int top = source.used, height = source.height();
        int columns[WIDEST], count = 0;
        for (; top + count < height; count++) {
            const int column = source.rows[top + count] - target.first;
            if (column >= target.width) break;
            columns[count] = column;
        }
        source.used += count;
        work += int64_t(height - top) * source.width * count;
        if (source.width > 1) {
            for (int j = 0; j < count; j += TILE_COLUMNS) {
                update_by_tiles(target, source, top + j, columns + j, count - j);
            }
            return;
        }
        for (int i = top; i < height; i++) {
            const double factor = source.values[i] * pivots[source.first];
            double* const line = target.line(slot[source.rows[i]]);
            subtract_at(line, columns, factor, source.values + top, count);
        }
    }

    /* The first few of those columns. Spare places in a tile repeat the last row. */
    void update_by_tiles(
        const Block& target, const Block& source, int top, const int* columns, int count
    ) {
        const int last = source.height() - 1, depth = source.width;
        double packed[WIDEST][TILE_COLUMNS];
        for (int j = 0; j < TILE_COLUMNS; j++) {
            const double* const line = source.line(std::min(top + j, last));
            for (int k = 0; k < depth; k++) packed[k][j] = line[k] * pivots[source.first + k];
        }
        for (int first = top; first <= last; first += TILE_ROWS) {
            const double* lines[TILE_ROWS];
            for (int i = 0; i < TILE_ROWS; i++) lines[i] = source.line(std::min(first + i, last));
            Tile tile;
            multiply(tile, lines, packed, depth);
            for (int i = 0; i < TILE_ROWS && first + i <= last; i++) {
                double* const line = target.line(slot[source.rows[first + i]]);
                subtract_at(line, columns, 1, tile[i], std::min(count, TILE_COLUMNS));
            }
        }
    }

    /* Row by row. A pivot can only grow away from zero, so one that has shrunk is rounding noise.
       It is made vast, which holds its unknown at zero. */
    void eliminate(const Block& block) {
        double upper[WIDEST][WIDEST]; /* the transpose of the triangle at its top */
        double inverses[WIDEST];
        for (int i = 0; i < block.height(); i++) {
            double* const line = block.line(i);
            const int end = std::min(i + 1, block.width);
            for (int k = 0; k < std::min(i, block.width); k++) {
                const double entry = std::fabs(line[k] * inverses[k]) < NEGLIGIBLE ? 0 : line[k];
                line[k] = entry * inverses[k];
                if (i < block.width) upper[k][i] = line[k];
                subtract(line + k + 1, entry, upper[k] + k + 1, end - k - 1);
            }
            if (i >= block.width) continue;
            const double least = diagonal[order[block.first + i]];
            pivots[block.first + i] = line[i] / least > 0.5 ? line[i] : std::copysign(1e100, least);
            inverses[i] = 1 / pivots[block.first + i];
        }
        work += int64_t(block.height()) * block.width * block.width;
    }

    /* Most blocks are single columns, which get loops of their own. */
    static void forwards(const Block& block, double* x) {
        const double* const own = x + block.first;
        const int *const rows = block.rows.data(), height = block.height();
        if (block.width == 1) return subtract_at(x, rows + 1, *own, block.values + 1, height - 1);
        for (int i = 1; i < height; i++) {
            x[rows[i]] -= dot(block.line(i), own, std::min(i, block.width));
        }
    }

    static void backwards(const Block& block, double* x) {
        double* const own = x + block.first;
        const int *const rows = block.rows.data(), height = block.height();
        if (block.width == 1) {
            *own -= dot_at(x, rows + 1, block.values + 1, height - 1);
            return;
        }
        for (int i = height - 1; i > 0; i--) {
            subtract(own, x[rows[i]], block.line(i), std::min(i, block.width));
        }
    }

    const Graph graph;
    const List order, place;
    List block_of;
    List slot; /* of each row, in the block at hand */
    std::vector<Block> blocks;
    std::vector<double> values, pivots, vector;
    const double* diagonal;
    int done;
    int64_t work;
};
