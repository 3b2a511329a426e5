// How a recorded formula passes into the compiled library.
#pragma once

#include <lanerng/detail/sequence/source.hpp>
#include <lanerng/detail/sequence/user_request.hpp>
#include <lanerng/formula/draws.hpp>

namespace lanerng::detail {

struct Tape;

/// The draws that a sample takes from its generator. Each gives 32 bits of a Philox counter.
inline constexpr std::size_t seed_draws = 4;

struct Recorded {
    std::shared_ptr<const Tape> tape;
    std::size_t results;
};

using Recordable = std::function<std::vector<Real>(Draws& draws, std::span<const Real> inputs)>;

/// Calls the function twice, and throws std::invalid_argument if the two tapes differ.
Recorded record(const Recordable& function, std::size_t inputs);

/// Value i is at data[i * step].
struct Column {
    const double* data;
    std::size_t step = 1;
};

/// Result j of point i goes to data[i * point_step + j * result_step].
struct Results {
    double* data;
    std::size_t point_step;
    std::size_t result_step;
};

/// Runs a formula that draws nothing, with a column for each input.
void evaluate(const Recorded& formula, std::span<const Column> inputs, std::size_t count,
              Results out, FillOptions options);

/// The same for one input. Throws std::invalid_argument unless there is one result.
Mapping mapping_of(const Recorded& formula);

/// Samples of a formula of draws. Each is as many values as the formula has results.
struct FormulaRequest {
    Recorded formula;
    OutputType type;
    /// If it is set, a long fill calls it now and then on the caller's thread. It may throw.
    std::function<void()> poll = nullptr;
    /// Only for a GPU: each result's values lie together, in place of each sample's.
    bool is_by_result = false;

    /// Throws std::invalid_argument unless so many values are whole samples of a real type.
    [[nodiscard]] std::size_t samples_in(std::size_t values) const;
};

/// The piece moves past the whole array, and only on success.
void fill_part(Piece& piece, const FormulaRequest& request, std::span<const Slice> part, void* out,
               std::size_t count, FillOptions options);

template <class Holder>
void fill(PieceOn<Holder>& piece, const FormulaRequest& request, void* out, std::size_t count,
          FillOptions options) {
    const Slice whole{request.samples_in(count)};
    fill_part(*LentPiece(piece), request, {&whole, 1}, out, count, options);
}

/// For a source that fills rows of that many columns, with fill_seeds(request, out, count).
void fill_from_rows(const std::function<void(Request, double*, std::size_t)>& fill_seeds,
                    std::size_t columns, const FormulaRequest& request, void* out,
                    std::size_t count, FillOptions options);

template <class Source>
void fill(Source& source, const FormulaRequest& request, void* out, std::size_t count,
          FillOptions options) {
    static_assert(!std::same_as<Source, SobolState>,
                  "to run a Formula on Sobol points, give expectation() the method sobol");
    std::size_t columns = 1;
    if constexpr (requires { source.count; }) {
        columns = source.count;
    }
    Source moved = source;
    fill_from_rows([&](Request uniforms, double* to,
                       std::size_t some) { fill_state(moved, uniforms, to, some, options); },
                   columns, request, out, count, options);
    source = moved;
}

} // namespace lanerng::detail
