// Defines the ziggurat's tables. The macro must come before any include, so this file cannot start
// with exports.hpp as the others do, and exports the tables itself.
#define LANERNG_WITH_ZIGGURAT_TABLE
#pragma GCC visibility push(default)
#include <lanerng/distributions/detail/ziggurat.hpp>
#pragma GCC visibility pop

namespace lanerng::detail {

constinit const ziggurat::Tables ziggurat::host_tables = make_tables();

} // namespace lanerng::detail
