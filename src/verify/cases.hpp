// The cases that have golden hashes: each method of each distribution. Their names are keys in
// tests/golden_hashes.txt, and the tests try every property on them.
#pragma once

#include <lanerng/lanerng.hpp>

#include <limits>

namespace lanerng::detail::golden {

inline constexpr std::size_t golden_count = 10007;
inline constexpr std::size_t golden_triples = golden_count / 3; ///< Of vectors.
inline constexpr std::uint64_t golden_seed = 2718281828;

/// FNV-1a, 64 bits.
inline std::uint64_t hash_bytes(const void* data, std::size_t size) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (std::size_t i = 0; i < size; ++i) {
        hash = (hash ^ static_cast<const unsigned char*>(data)[i]) * 0x100000001b3U;
    }
    return hash;
}

/// The 64-bit and 32-bit output types that D is tested with.
template <class D> using Wide = std::conditional_t<OutputOf<double, D>, double, std::int64_t>;
template <class D> using Narrow = std::conditional_t<OutputOf<double, D>, float, std::int32_t>;

/// Calls visit(name, distribution). A name ending in "*" is for 64-bit types alone, and not Lehmer.
template <class Visit> void for_each_case(Visit visit) {
    constexpr auto min = std::numeric_limits<std::int64_t>::min();
    constexpr auto max = std::numeric_limits<std::int64_t>::max();
    visit("uniform", Uniform{});
    visit("uniform(-3,7.1)", Uniform{.low = -3, .high = 7.1});
    visit("uniform(subnormal)", Uniform{.low = 0, .high = 1e-40});
    visit("exponential", Exponential{});
    visit("exponential(rate=3)", Exponential::from_rate(3));
    visit("normal", Normal{});
    visit("normal(box-muller)", Normal{-1.1, 2.3, NormalMethod::box_muller});
    visit("normal(polar)", Normal{-1.1, 2.3, NormalMethod::polar});
    visit("normal(inversion)", Normal{-1.1, 2.3, NormalMethod::inversion});
    visit("geometric(0.3)", Geometric{.p = 0.3});
    visit("geometric(q=0.999)", Geometric::from_q(0.999));
    visit("geometric(1e-17)*", Geometric{.p = 1e-17});
    visit("bernoulli(0.3)", Bernoulli{.p = 0.3});
    visit("equilikely(-5,994)", Equilikely{.low = -5, .high = 994});
    visit("integers(1,6)", Integers{.low = 1, .high = 6});
    visit("integers(1.5e9)", Integers{.low = -1000000000, .high = 499999999});
    visit("integers(1e15)*", Integers{.low = 0, .high = 1000000000000000});
    visit("integers(all)*", Integers{.low = min, .high = max});
    visit("cauchy", Cauchy{1.1, 2.3});
    visit("laplace", Laplace{1.1, 2.3});
    visit("logistic", Logistic{1.1, 2.3});
    visit("gumbel", Gumbel{1.1, 2.3});
    visit("weibull", Weibull{1.7, 2.3});
    visit("pareto", Pareto{1.7, 2.3});
    visit("rayleigh", Rayleigh{2.3});
    visit("triangular", Triangular{-1, 0.3, 4});
    visit("power(3)", Power{3});
    visit("power(0.005)", Power{0.005});
    visit("lognormal", Lognormal{0.1, 0.7});
    visit("truncated-normal(-1,3)", TruncatedNormal{0.1, 1.3, -1, 3});
    visit("truncated-normal(tail)", TruncatedNormal{.low = 8});
    visit("truncated-normal(-11,-10)", TruncatedNormal{.low = -11, .high = -10});
    visit("gamma(2.5)", Gamma{2.5, 1.3});
    visit("gamma(0.01)", Gamma{0.01, 1.3});
    visit("beta(2,5)", Beta{2, 5});
    visit("beta(0.3,0.01)", Beta{0.3, 0.01});
    visit("beta(0.5,3e6)", Beta{0.5, 3e6});
    visit("chi-square", ChiSquare{7});
    visit("student-t", StudentT{4.5});
    visit("poisson(3.3)", Poisson{3.3});
    visit("poisson(100)", Poisson{100});
    visit("poisson(1e8)", Poisson{1e8});
    visit("binomial(20,0.8)", Binomial{20, 0.8});
    visit("binomial(100,0.3)", Binomial{100, 0.3});
    visit("binomial(1e9,0.5)", Binomial{1000000000, 0.5});
    visit("negative-binomial(30,0.001)", NegativeBinomial{30, 0.001});
    visit("negative-binomial(1e9,0.999)", NegativeBinomial{1e9, 0.999});
    visit("negative-binomial", NegativeBinomial{4.5, 0.3});
    visit("negative-binomial(0.4,0.02)", NegativeBinomial{0.4, 0.02});
    visit("discrete", Discrete({-5, 7, 0, 100, 3}, {1, 2.5, 0, 9, 0.1}));
    visit("empirical",
          Empirical({10, 30, 31, 32, 70, 130}, {10, 25, 0.1, 0.2, 45, 5}, Interpolation::linear));
    visit("bits*", Bits{});
    visit("log-gamma", LogGamma{0.01, 2});
    visit("f(5,7)", FisherF{5, 7});
    visit("f(1,3)", FisherF{1, 3});
    visit("noncentral-chi-square(3,2)", NoncentralChiSquare{3, 2});
    visit("noncentral-chi-square(0.5,40)", NoncentralChiSquare{0.5, 40});
    visit("noncentral-f(3,9,2)", NoncentralF{3, 9, 2});
    visit("noncentral-f(1,9,2)", NoncentralF{1, 9, 2});
    visit("von-mises(3,0.2)", VonMises{3, 0.2});
    visit("von-mises(-8,4)", VonMises{-8, 4});
    visit("wald", Wald{1.3, 2});
    visit("zipf(3)", Zipf{3});
    visit("zipf(1.05)*", Zipf{1.05});
    visit("log-series", LogSeries{0.9});
    visit("hypergeometric(30,7,20)", Hypergeometric{30, 7, 20});
    visit("hypergeometric(1e6,3e6,5e5)", Hypergeometric{1000000, 3000000, 500000});
    static const Density from_points =
        Density::from_points({-1, 0, 0, 2, 3, 4, 5}, {0, 2, 1, 0, 0, 0.5, 0.5});
    static const Density gamma = by_inversion(Gamma{0.7, 1.3});
    static const Discrete zipf = by_inversion(Zipf{1.2});
    static const Discrete poisson = by_inversion(Poisson{1000});
    visit("density", from_points);
    visit("gamma(inversion)", gamma);
    visit("poisson(inversion)", poisson);
    visit("zipf(inversion)*", zipf);
}

/// A constant, factor x or x^2 on (0, limit), and 0 elsewhere. No compiler's flags can change its
/// bits.
template <int Power> struct Monomial {
    double factor = 1;
    double limit = 1;

    LANERNG_HOST_DEVICE double operator()(double x) const {
        using lanerng::detail::rounded::mul;
        return !(x > 0 && x < limit) ? 0 : Power == 0 ? factor : mul(x, Power == 1 ? factor : x);
    }
};

/// The same for the distributions from a user's functions.
template <class Visit> void for_each_user_case(Visit visit) {
    const Monomial<2> square;
    visit("inverse-transform", inverse_transform(square));
    visit("accept-reject(uniform)", accept_reject(square, Uniform{-0.1, 1.2}, 1.3));
    visit("accept-reject(exponential)", accept_reject(square, Exponential{0.9}, 3));
    visit("accept-reject(normal)", accept_reject(square, Normal{0.8, 0.3}, 1.1));
    visit("accept-reject(cauchy)", accept_reject(square, Cauchy{0.8, 0.3}, 1.5));
    visit("accept-reject(laplace)", accept_reject(square, Laplace{0.8, 0.3}, 1.2));
    visit("accept-reject(own)",
          accept_reject(square, Proposal{Monomial<1>{2}, Monomial<0>{0.5, 2}}, 2));
}

/// L L' for L = (2 0 0; 1 3 0; -1 0.5 1).
inline MultivariateNormal three_normals() {
    return {{1, -2, 3}, {4, 2, -2, 2, 10, 0.5, -2, 0.5, 2.25}};
}

/// The same for vectors, each of three coordinates.
template <class Visit> void for_each_vector_case(Visit visit) {
    visit("multivariate-normal", three_normals());
    visit("multinomial", Multinomial(400, {3, 1, 0.7}));
    visit("dirichlet(2,3,50)", Dirichlet{2, 3, 50});
    visit("dirichlet(0.01,1,0.5)", Dirichlet{0.01, 1, 0.5});
    visit("multivariate-hypergeometric", MultivariateHypergeometric({900, 200, 400}, 700));
}

/// Calls visit(name, engine) for every engine of the list, and for Lehmer with a second multiplier.
template <class Visit> void for_each_engine(Visit visit) {
    Engines::for_each([&]<class E>(std::type_identity<E> /*type*/) {
        visit(EngineTraits<E>::name, E::from_seed(golden_seed));
    });
    visit("lehmer-16807", Lehmer::from_seed(golden_seed, 16807));
}

/// The case "sobol/normal/f64" has this many dimensions, and golden_triples points.
inline constexpr std::size_t sobol_dimensions = 3;

/// Whether the case of that name has a golden hash for such draws, and values of that size.
inline bool applies(std::string_view name, DrawTraits draws, std::size_t value_size) {
    return !name.ends_with('*') || (!draws.has_coarse_pairs && value_size == 8);
}

} // namespace lanerng::detail::golden
