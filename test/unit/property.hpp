// Runs properties. Only property.cpp includes RapidCheck, which is slow to compile.
#pragma once

#include "judge.hpp"

#include <functional>
#include <gtest/gtest.h>

namespace oracle {

// Fails the running test with a shrunk case if the property throws. The seed is fixed, unless
// RC_PARAMS is set: "seed=7 max_success=1000" runs ten times as many other cases.
void for_all(int runs, Generator generator, const std::function<void(Case)> &property);
// The same with these bits of Extra.
void for_all(int runs, Generator generator, unsigned extras,
             const std::function<void(Case)> &property);

inline constexpr KdspMethod methods[] = {KDSP_EXACT, KDSP_SSVP_DML, KDSP_SSVP_GREEDY,
                                         KDSP_FINDKSPD};

} // namespace oracle
