#include "kdsp/search/dead_ends.hpp"

namespace kdsp {
namespace {

// Finding blocks reads the whole graph, once. It pays when a search has strayed this far.
constexpr double stray_stretch = 3;
constexpr std::size_t stray_nodes = 512;

// A pocket is sought among this share of the ellipse's size, and again once that has doubled. So
// all looks together cost a fraction of the ellipse.
constexpr std::size_t nodes_per_effort = 8;
constexpr std::size_t nodes_per_wall_effort = 16;
// Walls that take more are too many to try one by one.
constexpr std::size_t most_wall_effort = 600;

} // namespace

bool DeadEnds::look(std::size_t nodes, double stretch, std::span<const Arc> shortest_path) {
    if (pocket_ || nodes < std::max(stray_nodes, 2 * looked_at_) || !(stretch > stray_stretch))
        return false;
    if (open_blocks_.empty())
        find_open_blocks(shortest_path);
    const auto may_use = [this](Arc arc) { return is_open(arc); };
    pocket_ = Pocket::find(graph_, nodes / nodes_per_effort, may_use, budget_);
    // Under restrictions, each closed block is one more place where a route might turn round.
    if (!pocket_ && graph_.has_states())
        pocket_ = Pocket::find(graph_, nodes / nodes_per_effort, {}, budget_);
    if (const std::size_t effort = nodes / nodes_per_wall_effort;
        !pocket_ && effort <= most_wall_effort)
        pocket_ = Pocket::find_by_walls(graph_, effort, budget_);
    looked_at_ = nodes; // last, so that no block is shut unless the caller is told
    return shuts_blocks();
}

// A path that repeats no place stays in the blocks of the shortest one.
void DeadEnds::find_open_blocks(std::span<const Arc> shortest_path) {
    edge_blocks_ = surveyor_.blocks(graph_.network(), budget_);
    budget_.spend_time(shortest_path.size());
    Vector<Index> blocks;
    for (const Arc arc : shortest_path)
        if (blocks.empty() || blocks.back() != block_of(arc))
            blocks.push_back(block_of(arc));
    budget_.sort(blocks.begin(), blocks.end(), std::less{});

    // That fails if the start or the end cuts edges of other blocks too, and so joins them.
    const TripEdges &edges = graph_.edges();
    for (const TripEdges::Piece &piece : edges.pieces()) {
        budget_.spend();
        const bool is_outermost = (edges.is_cut(piece.tail) && piece.tail == graph_.leg().from) ||
                                  (edges.is_cut(piece.head) && piece.head == graph_.leg().to);
        if (is_outermost &&
            !std::binary_search(blocks.begin(), blocks.end(), block_of(piece.whole)))
            return;
    }
    open_blocks_ = std::move(blocks);
}

Index DeadEnds::block_of(Arc arc) const {
    return edge_blocks_[graph_.edges().whole(Graph::underlying_arc(arc)) / 2];
}

bool DeadEnds::is_open(Arc arc) const {
    return open_blocks_.empty() || arc == none ||
           std::binary_search(open_blocks_.begin(), open_blocks_.end(), block_of(arc));
}

bool DeadEnds::is_in_open_block(Vertex vertex) const {
    const std::span<const Link> links = graph_.links(forward, vertex);
    budget_.spend_time(links.size());
    return std::any_of(links.begin(), links.end(),
                       [this](const Link &link) { return is_open(Graph::arc_of(forward, link)); });
}

} // namespace kdsp
