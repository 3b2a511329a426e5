#define LANERNG_WITH_ZIGGURAT_TABLE
#include <lanerng/distributions/detail/ziggurat.hpp>

namespace lanerng::detail {

constinit const ziggurat::Table ziggurat::host_table = make_table();

} // namespace lanerng::detail
