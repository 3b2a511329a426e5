// The engines' jumps on the host, and their tables.
#include <lanerng/engines/detail/list.hpp>

namespace lanerng::detail {

constinit const mrg::JumpTable mrg::host_jump_table = mrg::make_jump_table();

void mrg::jump_on_host(State& state, const LongCount& steps) { jump_by_words(state, steps); }

} // namespace lanerng::detail
