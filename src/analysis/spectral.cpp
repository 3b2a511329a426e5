// The dual lattice is reduced by the method of Lenstra, Lenstra and Lovasz (1982), and then
// searched by that of Fincke and Pohst (1985). Bases and lengths are exact integers. Floating point
// only bounds the search, with room to spare.
#include "big.hpp"

#include <lanerng/analysis/spectral.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>
#include <stdexcept>

namespace lanerng::analysis {
namespace {

using detail::Big;
using detail::u64;
using Vector = std::vector<Big>;

Big dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), Big(0));
}

double quotient(const Big& a, const Big& b) {
    return a.convert_to<double>() / b.convert_to<double>();
}

class Lattice {
public:
    /// The integer vectors h for which h . (x[0], x[1], ...) is always the same modulo m.
    /// Adding the dimensions one at a time keeps every number small.
    Lattice(const std::vector<u64>& multipliers, Wide m, unsigned dimension) {
        const std::size_t order = multipliers.size();
        std::vector<std::vector<u64>> in_first(dimension,
                                               std::vector<u64>(order)); // x[i], in the first r.
        for (std::size_t i = 0; i < dimension; ++i) {
            Vector row(dimension);
            row[i] = i < order ? detail::to_big(m) : 1;
            for (std::size_t j = 0; j < order; ++j) {
                in_first[i][j] = i == j ? 1 : 0;
                for (std::size_t lag = 1; i >= order && lag <= order; ++lag) {
                    in_first[i][j] = classic::multiply_add(multipliers[lag - 1],
                                                           in_first[i - lag][j], in_first[i][j], m);
                }
                row[j] -= i < order ? 0 : in_first[i][j];
            }
            basis.push_back(row);
            reduce();
        }
    }

    [[nodiscard]] Vector shortest() const {
        Search search{basis[0], dot(basis[0], basis[0]), std::vector<double>(basis.size())};
        descend(search, basis.size() - 1, 0);
        return search.best;
    }

    std::vector<Vector> basis;

private:
    struct Search {
        Vector best;
        Big length;
        std::vector<double> weights;
    };

    /// Gram-Schmidt in integers (de Weger, 1987): mu(i, j) is scaled_[i][j] / gram_[j + 1].
    void orthogonalise(std::size_t i) {
        for (std::size_t j = 0; j <= i; ++j) {
            Big value = dot(basis[i], basis[j]);
            for (std::size_t k = 0; k < j; ++k) {
                value = (gram_[k + 1] * value - scaled_[i][k] * scaled_[j][k]) / gram_[k];
            }
            (j < i ? scaled_[i][j] : gram_[i + 1]) = value;
        }
    }

    void reduce() {
        for (std::size_t i = 0; i < basis.size();) {
            orthogonalise(i);
            for (std::size_t j = i; j-- > 0;) {
                const Big times =
                    (2 * scaled_[i][j] + scaled_[i][j].sign() * gram_[j + 1]) / (2 * gram_[j + 1]);
                for (std::size_t k = 0; times != 0 && k < basis[i].size(); ++k) {
                    basis[i][k] -= times * basis[j][k];
                    scaled_[i][k] -= k < j    ? times * scaled_[j][k]
                                     : k == j ? times * gram_[j + 1]
                                              : 0;
                }
            }
            if (i > 0 &&
                100 * (gram_[i + 1] * gram_[i - 1] + scaled_[i][i - 1] * scaled_[i][i - 1]) <
                    99 * gram_[i] * gram_[i]) {
                std::swap(basis[i], basis[i - 1]);
                --i;
            } else {
                ++i;
            }
        }
    }

    void try_weights(Search& search) const {
        Vector sum(basis.size());
        for (std::size_t i = 0; i < basis.size() * basis.size(); ++i) {
            sum[i % basis.size()] += basis[i / basis.size()][i % basis.size()] *
                                     std::llround(search.weights[i / basis.size()]);
        }
        if (const Big length = dot(sum, sum); length != 0 && length < search.length) {
            search.best = sum;
            search.length = length;
        }
    }

    void descend(Search& search, std::size_t level, double used) const {
        double centre = 0;
        for (std::size_t i = level + 1; i < basis.size(); ++i) {
            centre -= search.weights[i] * quotient(scaled_[i][level], gram_[level + 1]);
        }
        const double height = quotient(gram_[level + 1], gram_[level]);
        const double reach =
            std::sqrt(std::max(search.length.convert_to<double>() * 1.000001 - used, 0.0) / height);
        for (long long weight = std::llround(std::ceil(centre - reach));
             static_cast<double>(weight) <= centre + reach; ++weight) {
            search.weights[level] = static_cast<double>(weight);
            if (level == 0) {
                try_weights(search);
            } else {
                descend(search, level - 1,
                        used + height * std::pow(search.weights[level] - centre, 2));
            }
        }
    }

    Big gram_[9] = {1};
    Big scaled_[8][8];
};

using Point = std::array<double, 3>;

Point cross(const Point& a, const Point& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// The generator's points are those x at which each h . x, for h in the basis, is whole plus a
/// fixed shift. So rounding those numbers moves any place to a point of the lattice near it.
std::vector<Point> points_in_corner(const Lcg& engine, const Lattice& lattice, double side) {
    const std::size_t dimension = lattice.basis.size();
    const Vector from_zero = {0, engine.map()(0), engine.map()(engine.map()(0))};
    std::array<Point, 3> h = {Point{}, Point{}, Point{0, 0, 1}};
    Point shift{};
    const Big m = detail::to_big(engine.modulus());
    for (std::size_t i = 0; i < dimension; ++i) {
        std::ranges::transform(lattice.basis[i], h[i].begin(),
                               [](const Big& x) { return x.convert_to<double>(); });
        shift[i] = quotient(dot(lattice.basis[i], from_zero) % m, m);
    }
    const std::array<Point, 3> inverse = {cross(h[1], h[2]), cross(h[2], h[0]), cross(h[0], h[1])};
    std::set<Point> points;
    std::mt19937_64 bits;
    std::uniform_real_distribution<double> along(0, side);
    for (int tries = 0; tries < 40000 && points.size() < 3000; ++tries) {
        const Point place = {along(bits), along(bits), dimension == 3 ? along(bits) : 0};
        Point point{};
        for (std::size_t i = 0; i < 9; ++i) {
            const double level = std::round(dot(h[i / 3], place) - shift[i / 3]) + shift[i / 3];
            point[i % 3] += level * inverse[i / 3][i % 3] / dot(h[0], inverse[0]);
        }
        if (std::ranges::all_of(point, [&](double x) { return x >= 0 && x < side; })) {
            points.insert(point);
        }
    }
    return {points.begin(), points.end()};
}

} // namespace

Spectral spectral_test(const std::vector<u64>& multipliers, u64 c, Wide m, unsigned dimension) {
    if (m < 2 || m > classic::two_to_the_64 || multipliers.empty() || multipliers.size() > 3) {
        throw std::invalid_argument(
            "spectral test: it needs a modulus from 2 to 2^64, and 1 to 3 multipliers");
    }
    if (dimension <= multipliers.size() || dimension > 8) {
        detail::throw_bad_word("spectral test: the dimension",
                               "above the number of multipliers, and at most 8", dimension);
    }
    const Vector normal = Lattice(multipliers, m, dimension).shortest();
    Spectral result{dimension, detail::to_u128(dot(normal, normal)), {}, 0, c == 0 ? -1.0 : 0, 0,
                    0};
    for (const Big& entry : normal) {
        result.normal.push_back(entry.convert_to<double>());
        result.planes += std::abs(result.normal.back());
    }
    // Hermite's constants, each to the power of its dimension.
    constexpr double hermite[] = {1, 1, 4.0 / 3, 2, 4, 8, 64.0 / 3, 64, 256};
    const double root = 1.0 / dimension;
    const double points = std::pow(static_cast<double>(m), static_cast<double>(multipliers.size()));
    result.spacing = 1 / std::sqrt(static_cast<double>(result.nu_squared));
    result.planes = std::max(result.planes, 1.0);
    result.merit = 1 / (result.spacing * std::pow(std::sqrt(hermite[dimension]) * points, root));
    result.marsaglia_bound =
        std::floor(std::pow(std::tgamma(dimension + 1) * points, root) * (1 + 1e-15));
    return result;
}

Spectral spectral_test(const Lcg& engine, unsigned dimension) {
    return spectral_test({engine.map().a}, engine.map().c, engine.modulus(), dimension);
}

LatticeView lattice_view(const Lcg& engine, unsigned dimension) {
    if (dimension != 2 && dimension != 3) {
        detail::throw_bad_word("lattice view: the dimension", "2 or 3", dimension);
    }
    const auto m = static_cast<double>(engine.modulus());
    const double spacing = spectral_test(engine, dimension).spacing;
    LatticeView view{std::min(1.0, std::max(std::pow(1500 / m, 1.0 / dimension), 12 * spacing)),
                     {}};
    if (view.side < 1) {
        view.points = points_in_corner(
            engine, Lattice({engine.map().a}, engine.modulus(), dimension), view.side);
        return view;
    }
    Lcg copy = engine;
    Point point{};
    std::set<Point> points;
    for (unsigned i = 1; i < 3000 + dimension; ++i) {
        std::shift_left(point.begin(), point.end(), 1);
        point[dimension - 1] = static_cast<double>(copy.step()) / m;
        if (i >= dimension) {
            points.insert(point);
        }
    }
    view.points.assign(points.begin(), points.end());
    return view;
}

} // namespace lanerng::analysis
