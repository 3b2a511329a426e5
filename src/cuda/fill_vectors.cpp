// The driver of the multivariate normal: standard normals into scratch memory, then the product.
#include "rounds.hpp"

#include <lanerng/cuda/fill.hpp>

namespace lanerng::detail {
namespace {

constexpr std::size_t scratch_values = std::size_t{1} << 24;

template <class Source>
void fill_vectors(Gpu& gpu, Source& source, MultivariateRequest request, void* out,
                  std::size_t count) {
    const u64 columns = width_of(source);
    request.check(count, columns);
    Piece whole = first_of(source);
    discard(whole, count / columns);
    if (count == 0) {
        return;
    }
    gpu.require_device_memory(out);
    TableView factor = *request.table;
    const Gpu::Memory table = gpu.upload(factor);
    const std::size_t part = std::min(count, whole_part(scratch_values, factor.entries * columns));
    const Gpu::Memory z = gpu.allocate(part * sizeof(double));
    Source moved = source;
    for (std::size_t done = 0; done < count; done += part) {
        const std::size_t values = std::min(part, count - done);
        fill_on(gpu, moved, MultivariateRequest::normals(), z.get(), values);
        gpu.multiply({factor, static_cast<const double*>(z.get()), values, columns,
                      static_cast<char*>(out) + done * size_of(request.type),
                      is_narrow(request.type)});
    }
    source = moved;
}

} // namespace

void fill_on(Gpu& gpu, Piece& piece, MultivariateRequest request, void* out, std::size_t count) {
    fill_vectors(gpu, piece, request, out, count);
}

void fill_on(Gpu& gpu, Columns& columns, MultivariateRequest request, void* out,
             std::size_t count) {
    fill_vectors(gpu, columns, request, out, count);
}

} // namespace lanerng::detail
