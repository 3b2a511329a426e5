// Each operation of a formula against MPFR, over the whole range of doubles.
#include "support/exact.hpp"

#include <lanerng/lanerng.hpp>

#include <gtest/gtest.h>

#include <bit>
#include <cstring>
#include <random>

namespace {

using namespace lanerng;
using test::Exact;
using Values = std::vector<double>;

const Values special = [] {
    Values all{NAN};
    for (const double x : {0.0,
                           0x1p-1074,
                           0x1p-1022,
                           0x1p-54,
                           0.5,
                           1 - 0x1p-53,
                           1.0,
                           1 + 0x1p-52,
                           2.0,
                           2.5,
                           3.0,
                           709.78,
                           709.79,
                           745.13,
                           745.14,
                           0x1p52 + 1,
                           0x1p53,
                           1e22,
                           0x1.6ac5b262ca1ffp849,
                           0x1.fffffffffffffp1023,
                           HUGE_VAL}) {
        all.insert(all.end(), {x, -x});
    }
    return all;
}();

/// Any bits, sizes spread by ratio, and values from `low` to `high`, some close to either.
Values spread(double low, double high, std::size_t count = 12000, unsigned seed = 1) {
    std::mt19937_64 bits(seed);
    std::uniform_real_distribution<> uniform;
    Values all = special;
    for (std::size_t i = 0; i < count; ++i) {
        const double u = uniform(bits);
        const double small = std::ldexp(uniform(bits), -static_cast<int>(bits() % 56));
        all.insert(all.end(), {std::bit_cast<double>(bits()), low + u * (high - low),
                               std::ldexp(u - 0.5, static_cast<int>(bits() % 80) - 40),
                               i % 2 == 0 ? low + small : high - small});
    }
    return all;
}

/// Where the truth rounds to 0, infinity or NaN, the value must be the same, with its sign.
double error_of(double value, const Exact& truth) {
    const double rounded = truth.rounded();
    if (std::isnan(rounded) || std::isnan(value)) {
        return std::isnan(rounded) == std::isnan(value) ? 0 : HUGE_VAL;
    }
    if (std::signbit(value) != std::signbit(rounded)) {
        return HUGE_VAL;
    }
    if (std::abs(rounded) < 0x1p-1022) {
        return std::abs(((Exact(value) - truth) * 0x1p1000 * 0x1p74).rounded());
    }
    return std::isinf(rounded) ? (value == rounded ? 0 : HUGE_VAL) : test::ulps(value, truth);
}

void expect_within(double most, const Formula& formula, const std::vector<Values>& x,
                   const std::function<Exact(std::size_t i, double value)>& truth) {
    const std::vector<std::span<const double>> columns(x.begin(), x.end());
    Values y(x[0].size());
    formula(columns, y);
    double worst = 0;
    std::size_t at = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
        const double error = error_of(y[i], truth(i, y[i]));
        at = error > worst ? i : at;
        worst = std::max(worst, error);
    }
    std::printf("worst error: %.2f ULP\n", worst);
    EXPECT_LE(worst, most) << std::hexfloat << x[0][at] << ", " << x.back()[at] << " gives "
                           << y[at];
    for (const Isa isa : supported_isas()) {
        Values again(y.size());
        formula(columns, again, {.isa = isa});
        EXPECT_EQ(std::memcmp(y.data(), again.data(), 8 * y.size()), 0) << isa_name(isa);
    }
}

void expect_within(double most, Real (*ours)(const Real&), const Values& x,
                   const std::function<Exact(const Exact&)>& truth) {
    expect_within(most, Formula([=](Real a) { return ours(a); }), {x},
                  [&](std::size_t i, double /*value*/) { return truth(x[i]); });
}

TEST(FormulaAccuracy, Exp) {
    expect_within(1, lanerng::exp, spread(-746, 710), [](const Exact& x) { return exp(x); });
}

TEST(FormulaAccuracy, Expm1) {
    expect_within(1.5, lanerng::expm1, spread(-2, 2), [](const Exact& x) { return expm1(x); });
    expect_within(1.5, lanerng::expm1, spread(-60, 710), [](const Exact& x) { return expm1(x); });
}

TEST(FormulaAccuracy, Log) {
    for (const Values& x : {spread(0, 1), spread(1, 3), spread(0, 1e-307)}) {
        expect_within(2, lanerng::log, x, [](const Exact& a) { return log(a); });
    }
}

TEST(FormulaAccuracy, Log1p) {
    expect_within(1, lanerng::log1p, spread(-1, 2), [](const Exact& x) { return log1p(x); });
}

TEST(FormulaAccuracy, SineAndCosine) {
    Values x = spread(-10, 10);
    for (std::int64_t k = 1; k < std::int64_t{1} << 60;
         k += 1 + k / 100) { // Each is beside a zero.
        x.push_back((Exact::pi() * 0.5 * static_cast<double>(k)).rounded());
    }
    expect_within(1.5, lanerng::sin, x, [](const Exact& a) { return sin(a); });
    expect_within(1.5, lanerng::cos, x, [](const Exact& a) { return cos(a); });
}

TEST(FormulaAccuracy, Tanh) {
    for (const Values& x : {spread(-1, 1), spread(0, 21)}) {
        expect_within(1.5, lanerng::tanh, x, [](const Exact& a) { return tanh(a); });
    }
}

TEST(FormulaAccuracy, Pow) {
    Values x;
    Values y;
    for (const double a : special) {
        x.insert(x.end(), special.size(), a);
        y.insert(y.end(), special.begin(), special.end());
    }
    const Values shares = spread(-1, 1, 6000, 2);
    std::size_t i = 0;
    for (const Values& bases : {spread(0.5, 1, 3000), spread(1, 2, 3000)}) {
        for (const double base : bases) { // The results reach from 0 to infinity.
            const double exponent = shares[i++ % shares.size()] * 750 / std::log(std::abs(base));
            x.insert(x.end(), {base, base});
            y.insert(y.end(), {exponent, std::round(exponent)});
        }
    }
    expect_within(1.5, Formula([](Real a, Real b) { return pow(a, b); }), {x, y},
                  [&](std::size_t k, double /*value*/) { return pow(Exact(x[k]), y[k]); });
    const Values bases = spread(-3, 3, 2000);
    for (const double constant : {-1.0, 0.0, 0.5, 1.0, 2.0, 3.0, 4.0}) {
        expect_within(
            2, Formula([=](Real a) { return pow(a, constant); }), {bases},
            [&](std::size_t k, double /*value*/) { return pow(Exact(bases[k]), constant); });
    }
}

TEST(FormulaAccuracy, APowerThatADoubleHoldsIsExact) {
    for (int base = 2; base < 200; ++base) {
        std::int64_t power = base;
        for (int exponent = 1; power < std::int64_t{1} << 53; ++exponent, power *= base) {
            EXPECT_EQ(pow(Real(base), exponent).value(), static_cast<double>(power))
                << base << '^' << exponent;
        }
    }
}

TEST(FormulaAccuracy, NormalCdf) {
    for (const Values& x : {spread(-39, 9, 2000), spread(-2, 2, 4000)}) {
        expect_within(7, normal_cdf, x,
                      [](const Exact& a) { return erfc(a / sqrt(Exact(2)) * -1) * 0.5; });
    }
}

TEST(FormulaAccuracy, NormalQuantile) {
    const Values u = spread(0, 1, 2000);
    expect_within(5, Formula([](Real a) { return normal_quantile(a); }), {u},
                  [&](std::size_t i, double z) {
                      return !(u[i] >= 0 && u[i] <= 1) ? Exact(NAN)
                             : u[i] == 0.5             ? Exact(0)
                             : u[i] == 0 || u[i] == 1  ? Exact(u[i] == 0 ? -HUGE_VAL : HUGE_VAL)
                                                       : test::normal_quantile(u[i], z);
                  });
}

} // namespace
