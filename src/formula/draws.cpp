// Turns each draw of a formula into nodes of its tape.
#include "tape.hpp"

#include <lanerng/catalogue.hpp>
#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/formula.hpp>

#include <algorithm>
#include <stdexcept>

namespace lanerng {
namespace detail {
namespace {

template <class D> bool is_of(const RuntimeDistribution& distribution) {
    return distribution.info().index == Catalogue::index_of<D>();
}

Law law_of(const RuntimeDistribution& d) {
    const auto is_usual_method = [&] {
        const auto method = static_cast<NormalMethod>(bit_cast<i64>(d.column(2)));
        return method == NormalMethod::automatic || method == NormalMethod::ziggurat;
    };
    return is_of<Uniform>(d) || is_of<Bernoulli>(d)                         ? Law::uniform
           : is_of<Exponential>(d)                                          ? Law::exponential
           : is_of<Lognormal>(d) || (is_of<Normal>(d) && is_usual_method()) ? Law::normal
                                                                            : Law::own;
}

bool holds(const Real& x, double constant) { return x.is_constant() && x.value() == constant; }

/// The value of such a distribution, from the standard value x and its first two parameters.
Real from_standard(const RuntimeDistribution& d, const Real& x, const Real& a, const Real& b) {
    if (is_of<Bernoulli>(d)) {
        return 1 - x < a; // So that it rises with the uniform.
    }
    if (is_of<Exponential>(d)) {
        return holds(a, 1) ? x : x * a;
    }
    const bool is_standard = holds(a, 0) && holds(b, 1);
    if (is_of<Uniform>(d)) {
        const Real y = is_standard ? x : lanerng::fma(x, b - a, a);
        return is_standard ? y : where(y < b, y, a);
    }
    const Real z = is_standard ? x : lanerng::fma(x, b, a);
    return is_of<Lognormal>(d) ? lanerng::exp(z) : z;
}

} // namespace

Request request_of(Law law) {
    static constexpr Uniform uniform;
    static constexpr Normal normal;
    static constexpr Exponential exponential;
    return law == Law::uniform  ? Request::of(uniform, OutputType::float64)
           : law == Law::normal ? Request::of(normal, OutputType::float64)
                                : Request::of(exponential, OutputType::float64);
}

bool DrawNode::varies() const {
    return std::ranges::any_of(parameters, [](u32 node) { return node != no_node; });
}

Request DrawNode::request() const {
    return law == Law::own ? distribution.request(distribution.info().usual_type) : request_of(law);
}

} // namespace detail

Real Draws::detail_draw(detail::RuntimeDistribution distribution,
                        const detail::GivenParameters& given, const detail::DrawSite* site) const {
    using namespace detail;
    Recording& recording = Recording::current(recording_);
    const DistributionInfo& info = distribution.info();
    GivenParameters stand_ins;
    bool varies = false;
    for (std::size_t k = 0; k < given.size(); ++k) {
        const std::optional<Real>& each = given[k];
        if (each && (k >= distribution.columns() ||
                     info.parameters[k].type == ParameterInfo::Type::choice)) {
            throw std::invalid_argument(std::string("formula: ") + info.name + " has only " +
                                        std::to_string(k) + " parameters that are numbers");
        }
        if (each && each->is_constant()) {
            distribution.set(info.parameters[k], each->value());
        } else if (each) {
            distribution.set(info.parameters[k], 0.0);
            stand_ins[k] = each;
            varies = true;
        }
    }
    if (info.has_vectors) {
        throw std::invalid_argument(std::string("formula: it cannot draw from ") + info.name);
    }
    if (!varies) {
        shape_of(distribution.request(info.usual_type), kind_of<KeyedEngine>); // It checks them.
    }
    const Law law = law_of(distribution);
    const Real x = recording.add_draw(law, distribution, stand_ins, site);
    const auto parameter = [&](std::size_t k) {
        return stand_ins[k].value_or(k < distribution.columns() ? distribution.column(k) : 0);
    };
    return law == Law::own ? x : from_standard(distribution, x, parameter(0), parameter(1));
}

std::vector<Real> Draws::draw(const MultivariateNormal& distribution) const {
    const detail::MultivariateNormalSampler<double> table{{}, distribution};
    std::vector<Real> normals;
    std::vector<Real> values;
    for (std::size_t i = 0; i < table.length(); ++i) {
        normals.push_back(detail_draw(detail::RuntimeDistribution::of(Normal{}), {}));
        Real sum = 0;
        for (std::size_t j = 0; j < normals.size(); ++j) {
            sum = table.factor(i, j) == 0 ? sum : fma(normals[j], table.factor(i, j), sum);
        }
        values.push_back(sum + table.mean(i));
    }
    return values;
}

} // namespace lanerng
