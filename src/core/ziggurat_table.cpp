#define LANERNG_WITH_ZIGGURAT_TABLE
#pragma GCC visibility push(default) // As in exports.hpp, which would come before that macro.
#include <lanerng/distributions/detail/ziggurat.hpp>
#pragma GCC visibility pop

namespace lanerng::detail {

constinit const ziggurat::Tables ziggurat::host_tables = make_tables();

} // namespace lanerng::detail
