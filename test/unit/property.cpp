#include "property.hpp"

#include "network.hpp"

#include <cstdlib>
#include <rapidcheck.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

namespace oracle {

void for_all(int runs, Generator generator, const std::function<void(Case)> &property) {
    for_all(runs, generator, 0, property);
}

void for_all(int runs, Generator generator, unsigned extras,
             const std::function<void(Case)> &property) {
    rc::detail::TestParams params = rc::detail::configuration().testParams;
    if (std::getenv("RC_PARAMS") == nullptr)
        params.seed = 1;
    params.maxSuccess = runs * params.maxSuccess / 100;
    params.maxDiscardRatio = 1;

    const std::size_t length = generator == town ? 1600 : generator == village ? 400 : 160;
    const auto bytes = rc::gen::container<Bytes>(
        length + (extras != 0 ? extra_bytes : 0),
        rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint8_t>()));
    const auto cases =
        rc::gen::map(bytes, [=](const Bytes &drawn) { return generate(generator, extras, drawn); });
    rc::detail::TestListenerAdapter silent;
    const rc::detail::TestResult result = rc::detail::checkTestable(
        [&] {
            try {
                property(*cases);
            } catch (const TooLarge &) {
                RC_DISCARD("too large for brute force");
            }
        },
        rc::detail::TestMetadata{}, params, silent);
    if (!result.is<rc::detail::SuccessResult>()) {
        std::ostringstream message;
        rc::detail::printResultMessage(result, message);
        ADD_FAILURE() << message.str();
    }
}

} // namespace oracle
