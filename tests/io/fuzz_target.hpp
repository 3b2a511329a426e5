#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace test {

/// Gives the bytes to every parser, and returns how many took them. A parser may refuse with
/// std::invalid_argument; anything else that goes wrong is thrown.
int run_parsers(std::string_view bytes);

/// One good input of each kind.
std::vector<std::string> good_inputs();

} // namespace test
