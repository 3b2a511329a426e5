// The C interface's densities.
#include "handles.hpp"
#include "system/system.hpp"

#include <lanerng/distributions/density.hpp>

using namespace lanerng;
using namespace lanerng::c;

const Density& c::density_of(const lanerng_distribution* handle) {
    const detail::Request request = checked(handle).runtime.request({});
    if (request.index != detail::Catalogue::index_of<Density>()) {
        throw std::invalid_argument(std::string("this needs a density, got ") +
                                    handle->runtime.info().name);
    }
    return *static_cast<const Density*>(request.distribution);
}

lanerng_status lanerng_density_create(lanerng_pdf pdf, void* context, double low, double high,
                                      const double* breaks, size_t break_count,
                                      lanerng_distribution** made) {
    return lanerng_density_create_with_calls(pdf, context, low, high, breaks, break_count,
                                             DensityOptions{}.calls, made);
}

lanerng_status lanerng_density_create_with_calls(lanerng_pdf pdf, void* context, double low,
                                                 double high, const double* breaks,
                                                 size_t break_count, uint64_t calls,
                                                 lanerng_distribution** made) {
    return guarded([&] {
        required(made, "made");
        require_memory(breaks, break_count, "breaks");
        const Density density(
            [context, function = required(pdf, "pdf")](double x) { return function(x, context); },
            low, high, {breaks, breaks + break_count}, {calls});
        *made = new lanerng_distribution{.runtime = detail::RuntimeDistribution::of(density)};
    });
}

lanerng_status lanerng_density_quantile(const lanerng_distribution* density, const double* u,
                                        double* x, size_t count) {
    return guarded([&] {
        require_memory(u, count, "u");
        require_memory(x, count, "x");
        density_of(density).quantile({u, count}, {x, count});
    });
}

lanerng_status lanerng_density_error(const lanerng_distribution* density, double* error) {
    return guarded([&] { *required(error, "error") = density_of(density).error(); });
}

lanerng_status lanerng_density_save(const lanerng_distribution* density, const char** text) {
    return guarded([&] {
        required(text, "text");
        struct Kept {
            std::string text;
        };
        std::string& saved = detail::os::per_thread<Kept>().text;
        saved = density_of(density).save();
        *text = saved.c_str();
    });
}

lanerng_status lanerng_density_load(const char* text, lanerng_distribution** made) {
    return guarded([&] {
        required(made, "made");
        *made = new lanerng_distribution{
            .runtime = detail::RuntimeDistribution::of(Density::load(required(text, "text")))};
    });
}
