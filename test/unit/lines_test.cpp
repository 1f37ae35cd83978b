// Lines in a stored graph. What they are drawn as is tested through PostGIS, in test/live.
#include "kdsp/core_lines.h"
#include "lines.hpp"
#include "property.hpp"

#include <algorithm>

using namespace oracle;

TEST(Lines, StoreAlikeInAnyRowOrder) {
    std::size_t drawn = 0;
    for_all(300, tangle, avoid | bans | stops, [&](Case input) {
        const Bytes stored = prepare_with_lines(input);
        std::reverse(input.rows.begin(), input.rows.end());
        const Subject graph(stored);
        if (prepare_with_lines(input) != stored || graph.store() != stored)
            throw std::logic_error("the stored forms differ");
        const std::vector<Bytes> lines = draw_routes(graph, input.query);
        if (draw_routes(Subject::shared(stored), input.query) != lines)
            throw std::logic_error("the shared graph draws other lines");
        drawn += lines.size();
    });
    EXPECT_GT(drawn, 50U);
}

TEST(Lines, DamageIsRefusedOrHarmless) {
    Case input = grid(3);
    input.rows.push_back({input.rows[0].id, input.rows[0].source, input.rows[0].target, 1, -1});
    input.query.method = KDSP_SSVP_GREEDY;
    const Bytes stored = prepare_with_lines(input);
    const std::string_view tag = "LINE";
    const auto first = std::size_t(
        std::search(stored.begin(), stored.end(), tag.begin(), tag.end()) - stored.begin());
    int refused = 0;
    int accepted = 0;
    for (std::size_t at = first; at + 4 < stored.size(); ++at)
        for (const int bits : {0x01, 0x10, 0x40, 0xff}) {
            Bytes damaged = stored;
            damaged[at] ^= bits;
            repair_checksum(damaged);
            const KdspCode code = code_of([&] {
                const Subject graph(damaged);
                EXPECT_EQ(Subject(graph.store()).store(), graph.store());
                draw_routes(graph, input.query);
            });
            ASSERT_TRUE(code == KDSP_OK || code == KDSP_DAMAGED) << at;
            ++(code == KDSP_OK ? accepted : refused);
        }
    EXPECT_GT(refused, 100);
    EXPECT_GT(accepted, 100);
}
