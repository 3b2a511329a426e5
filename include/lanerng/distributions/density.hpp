#pragma once

#include <lanerng/distributions/detail/pieces.hpp>
#include <lanerng/distributions/detail/scaling.hpp>

#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace lanerng {

namespace detail {
/// Sets y[i] to the density at x[i].
using DensityFunction = std::function<void(std::span<const double> x, std::span<double> y)>;
} // namespace detail

struct DensityOptions {
    static constexpr std::uint64_t most_calls = std::uint64_t{1} << 26;

    /// About how many places the finished table is checked at, so that no narrow peak or gap is
    /// missed. With half as many, a feature must be twice as wide to be found. 0 skips the check.
    std::uint64_t calls = std::uint64_t{1} << 20;

    /// This is internal: a factor on the errors that are allowed, for a caller that has a cdf.
    double detail_noise = 1;
};

/// Any density, as a table of its quantiles. A value is a rising function of one draw. Copies share
/// the table. docs/densities.md says how accurate it is, and what it cannot find.
struct Density : detail::TableOwner {
    Density() = default;

    /// `pdf` is a Formula, or takes a double, or a span of them and a span for the results. It need
    /// not integrate to 1, and either limit may be infinite. `breaks` are places to look closely
    /// at. Throws std::invalid_argument, naming the place, for a function that is no density.
    template <class F>
    Density(F&& pdf, double low, double high, const std::vector<double>& breaks = {},
            DensityOptions options = {})
        : Density(from_function(erase(pdf), low, high, breaks, options)) {}

    /// Straight lines between 2 to 2^22 points, whose x must not fall. Two equal x make a jump.
    static Density from_points(const std::vector<double>& x, const std::vector<double>& y);

    /// The value that the draw u gives. Throws std::invalid_argument unless u is in [0, 1].
    [[nodiscard]] double quantile(double u) const;
    /// The same for many. The two spans must have one size, and may be the same.
    void quantile(std::span<const double> u, std::span<double> x) const;

    /// The largest |F(x) - u| that the set-up and its check measured.
    [[nodiscard]] double error() const;

    /// One versioned and checksummed line of text, which gives the same bits on any machine.
    [[nodiscard]] std::string save() const;
    /// Throws std::invalid_argument for a text that save() did not write.
    static Density load(std::string_view text);

    // These are internal.
    explicit Density(const detail::Quantiles& quantiles);
    /// The values are shift + scale x.
    static Density from_function(const detail::DensityFunction& pdf, double low, double high,
                                 const std::vector<double>& breaks, DensityOptions options,
                                 double shift = 0, double scale = 1);

private:
    template <class F> static detail::DensityFunction erase(F& pdf) {
        using Places = std::span<const double>;
        if constexpr (requires { pdf.detail_mapping(); }) { // A Formula is recorded only once.
            return [mapping = pdf.detail_mapping()](Places x, std::span<double> y) {
                mapping(x.data(), y.data(), x.size());
            };
        } else if constexpr (std::invocable<F&, double>) {
            return [&pdf](Places x, std::span<double> y) {
                for (std::size_t i = 0; i < x.size(); ++i) {
                    y[i] = static_cast<double>(pdf(x[i]));
                }
            };
        } else {
            return std::ref(pdf);
        }
    }
};

namespace detail {

template <class T> struct DensitySampler : Sampler<T> {
    TableView table;
    Bounds<T> bounds;

    template <class V> LANERNG_INLINE As<T, V> operator()(V u) const {
        const V v = min(u, 1.0 - u);
        const pieces::Places<V> piece = pieces::find<3>(table.cells, u, v);
        const Two<V> span = piece.pair(0);
        const V t = (v - span.first) * span.second;
        if (pieces::form_of(table.cells) == pieces::straight) {
            // From x over a width w, the density is in proportion to p + s t, where 2 p + s is 1.
            const auto [p, s] = piece.pair(4);
            const V slope = p + sqrt(max(fma(s, t, p * p), 0x1p-1000));
            const auto [x, w] = piece.pair(2);
            return bounds.clamp(fma(min(t / slope, 1.0), w, x));
        }
        const Two<V> last = piece.pair(6);
        V x = fma(last.second, t, last.first);
        LANERNG_UNROLL
        for (u64 k = 4; k != 0; k -= 2) {
            const Two<V> next = piece.pair(k);
            x = fma(fma(x, t, next.second), t, next.first);
        }
        return bounds.clamp(x);
    }
};

template <> struct Spec<Density> {
    static constexpr const char* name = "density";
    static constexpr const char* summary = "A density that is straight lines between points";
    using Value = double;

    static constexpr const char* arrays[] = {"places", "heights"};

    static Density make(const Arrays& given) { return Density::from_points(given[0], given[1]); }

    template <class R> static Range range(const Density& d) {
        return Range::between(bit_cast<double>(d.least), bit_cast<double>(d.most));
    }

    template <class T, class R, class Use>
    LANERNG_INLINE static Fault plan(const TableView& d, Target /*target*/, Use use) {
        Bounds<T> bounds{};
        const Fault bad = find_table_bounds<T, R>(d, bounds);
        return bad ? bad : use(DensitySampler<T>{{}, d, bounds});
    }
};

} // namespace detail
} // namespace lanerng
