#include "kdsp/solvers/fill.hpp"

namespace kdsp {
namespace {

struct Contender {
    Candidates *stream;
    Index number;
    double similarity; // the highest so far; infinite once the route is in the set

    const Footprint &footprint() const { return stream->footprint(number); }
};

} // namespace

void fill_up(std::span<Candidates *const> streams, Routes &routes, std::size_t count) {
    Trip &trip = streams[0]->trip();
    Array<Contender> contenders;
    for (Candidates *stream : streams) {
        trip.budget.spend_time(stream->size());
        for (Index number = 0; number < stream->size(); ++number)
            if (stream->confirm(number))
                contenders.push_back({stream, number, 0});
    }

    for (std::size_t compared = 0; routes.size() < count;) {
        for (; compared < routes.size(); ++compared) {
            const Footprint taken = trip.line.record(routes[compared]);
            for (Contender &contender : contenders) {
                trip.budget.spend_time();
                const Footprint &own = contender.footprint();
                const double similarity =
                    trip.line.same_arcs(own, taken)
                        ? infinity
                        : trip.rules.similarity().of(trip.line.shared_weight(own, taken),
                                                     own.weight, taken.weight);
                contender.similarity = std::max(contender.similarity, similarity);
            }
        }
        const Contender *least = nullptr;
        for (const Contender &contender : contenders) {
            trip.budget.spend();
            if (least == nullptr || contender.similarity < least->similarity - rounding ||
                (contender.similarity <= least->similarity + rounding &&
                 contender.footprint().cost < least->footprint().cost))
                least = &contender;
        }
        if (least == nullptr || least->similarity == infinity)
            return;
        routes.push_back(least->stream->route(least->number));
    }
}

} // namespace kdsp
