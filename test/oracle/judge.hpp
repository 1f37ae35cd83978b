// Holds the core's answers against the definitions. Where ties leave a choice, any choice passes.
#pragma once

#include "subject.hpp"

namespace oracle {

// Throws std::logic_error, with the case and the answer, unless the condition holds.
void require(bool condition, const char *claim, const Case &input, const Answer &answer);

// Requires real, legal, ordered and dissimilar routes, truly described. Works at any size.
void require_valid(const Case &input, const Answer &answer);

// Solves the case, and also requires what the method defines, or a true gap if it stopped early.
// Throws TooLarge where brute force gives up.
void require_correct(const Case &input);

} // namespace oracle
