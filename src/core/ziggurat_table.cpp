#define LANERNG_WITH_ZIGGURAT_TABLE
#include <lanerng/distributions/detail/ziggurat.hpp>

namespace lanerng::detail {

constinit const ziggurat::Tables ziggurat::host_tables = make_tables();

} // namespace lanerng::detail
