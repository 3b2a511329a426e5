// A formula as an integrand.
#include "formula/program.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

#include <algorithm>
#include <set>

namespace lanerng::detail {
namespace {

Program::Sink sink_into(BatchValues& values) {
    return [&values](std::size_t j, std::size_t first, std::span<const double> row) {
        std::ranges::copy(row, &values[j][first]);
    };
}

std::function<void(Batch, BatchValues&)> on_coordinates(const Recorded& formula, Isa isa) {
    return [program = std::make_shared<const Program>(formula, DrawsFrom::coordinates, isa)](
               Batch points, BatchValues& values) {
        std::vector<Column> columns(points.size());
        std::ranges::transform(points, columns.begin(),
                               [](std::span<const double> each) { return Column{each.data()}; });
        program->run(columns, values.points(), sink_into(values));
    };
}

/// The draws as coordinates, each a rising function of one uniform.
Domain domain_of_draws(const Recorded& formula) {
    const std::vector<DrawNode>& draws = formula.tape->draws;
    if (draws.size() > most_sobol_dimensions) {
        throw std::invalid_argument("formula: only the plain method takes more than " +
                                    std::to_string(most_sobol_dimensions) +
                                    " draws for a sample, and this has " +
                                    std::to_string(draws.size()));
    }
    std::vector<Variate> variates(larger<std::size_t>(draws.size(), 1),
                                  {request_of(Law::uniform), nullptr});
    std::map<u64, OwnedRequest> known;
    for (const DrawNode& draw : draws) {
        const auto [found, is_new] =
            known.try_emplace(draw.varies() && draw.law == Law::own ? 0 : draw.hash + 1);
        if (is_new) {
            found->second = rising(coordinate_of(draw));
        }
        const OwnedRequest& made = found->second;
        variates[draw.coordinate] = {made.request, made.owner ? made.owner : formula.tape};
    }
    return Domain(variates);
}

/// The plain method's audit needs the draws by inversion. It is left out where that would take many
/// tables, or where there are too many draws to close in on each.
void add_audit(Problem& problem, const Recorded& formula, Isa isa) {
    std::set<u64> tables;
    for (const DrawNode& draw : formula.tape->draws) {
        if (draw.law == Law::own && !draw.varies()) {
            tables.insert(draw.hash);
        }
    }
    if (tables.size() > 8 || formula.tape->draws.size() > 32) {
        return;
    }
    try {
        problem.domain.audited = std::make_shared<const Domain>(domain_of_draws(formula));
    } catch (const std::invalid_argument&) {
        return; // A parameter is beyond the range of the tables.
    }
    problem.f.on_trial = [run = on_coordinates(formula, isa)](Batch points, BatchValues& values) {
        try {
            run(points, values);
        } catch (const BadSample&) { // NOLINT(bugprone-empty-catch): the values stay NaN.
        }
    };
}

} // namespace

Problem problem_of(const Recorded& formula, Domain domain, Isa isa) {
    Problem problem{{.several_by_batch = on_coordinates(formula, isa)}, std::move(domain), formula};
    problem.domain.formula = formula.tape->fingerprint;
    return problem;
}

Problem problem_of(const Recorded& formula, const IntegrationOptions& options) {
    if (options.method != IntegrationMethod::plain) {
        return problem_of(formula, domain_of_draws(formula), options.isa);
    }
    const auto program = std::make_shared<const Program>(formula, DrawsFrom::seeds, options.isa);
    Problem problem{
        {}, Domain(Box{std::vector<double>(seed_draws, 0), std::vector<double>(seed_draws, 1)})};
    problem.f.several_by_point = [program](const double* seeds, std::size_t /*dimensions*/,
                                           BatchValues& values) {
        program->run(seeds, values.points(), sink_into(values));
    };
    problem.domain.formula = formula.tape->fingerprint;
    problem.domain.has_seeds = true;
    problem.formula = formula;
    add_audit(problem, formula, options.isa);
    return problem;
}

} // namespace lanerng::detail
