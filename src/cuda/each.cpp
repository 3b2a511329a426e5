// Fills whose parameters are arrays in device memory.
#include "each.hpp"

#include "processor/float_mode.hpp"
#include "sequence/rewind.hpp"

#include <lanerng/detail/sequence/parts.hpp>
#include <lanerng/inversion.hpp>

#include <cstring>

namespace lanerng::detail {
namespace {

/// These reject attempts for some parameters and not for others. On a generator they are always
/// refused, so that a program does not start to fail when its data change.
using SometimesRejecting = TypeList<Integers, Poisson, Binomial, Hypergeometric>;

Shape shape_of_cost(u32 cost) {
    return {.pair = static_cast<PairKind>(cost >> Report::pair_shift),
            .draws = cost % (1U << Report::pair_shift)};
}

class EachFiller {
public:
    EachFiller(Gpu& gpu, const EachRequest& request, DrawTraits draws)
        : gpu_(gpu), request_(request), info_(request.fixed.info()), draws_(draws),
          kernel_(gpu, before_narrowing(request.fixed.request(request.type))),
          is_inverted_(request.by_inversion && !is_always_inverted(info_.index)) {
        kernel_.job.target.draws = draws;
        for (std::size_t k = 0; k < request.varying.size(); ++k) {
            if (const std::optional<Numbers>& numbers = request.varying[k]) {
                kernel_.vary(info_.parameters[k], *numbers);
            }
        }
    }

    template <class Source> void fill(Source& source, void* out, std::size_t count) {
        const std::size_t unit = unit_of(source, uniforms(), count);
        if constexpr (std::same_as<Source, Piece>) {
            survey(count);
        }
        const bool is_narrowed = is_small(request_.type);
        const bool is_stored = is_inverted_ || is_narrowed || std::same_as<Source, Piece>;
        const std::size_t most =
            is_stored ? std::min(count, whole_part(most_values(), unit)) : count;
        const Gpu::Memory wide = is_narrowed ? gpu_.allocate(most * sizeof(u32)) : nullptr;
        fill_in_stretches(
            source, count, most, [&](Source& moved, std::size_t first, std::size_t some) {
                void* const place = static_cast<char*>(out) + first * size_of(request_.type);
                kernel_.job.first = first;
                is_inverted_ ? invert(moved, is_narrowed ? wide.get() : place, some)
                             : draw(moved, is_narrowed ? wide.get() : place, some);
                if (is_narrowed) {
                    gpu_.common_kernels().narrow(gpu_, {request_.type, 0, 0}, wide.get(), some,
                                                 place);
                }
            });
    }

private:
    static Request uniforms() {
        static constexpr Uniform standard;
        return Request::of(standard, OutputType::float64);
    }

    /// A stretch's draws must fit the scratch memory, and the 24 bits of a place.
    [[nodiscard]] std::size_t most_values() const {
        u32 draws = 1;
        for (const u32 cost : costs_) {
            draws = std::max(draws, shape_of_cost(cost).draws);
        }
        return std::min(gpu_.most_stored, (1U << IdBatch::pair_shift) - 256) / draws;
    }

    /// Has the CPU make that value, which throws if its parameters are bad.
    void explain(u64 index, const AnyEngine& engine) const {
        RuntimeDistribution one = request_.fixed;
        try {
            for (std::size_t k = 0; k < request_.varying.size(); ++k) {
                if (const std::optional<Numbers>& numbers = request_.varying[k]) {
                    set_from(one, info_.parameters[k], *numbers, index);
                }
            }
            auto fetch = [&](std::size_t /*first*/, std::size_t /*count*/, ParameterBlock& block) {
                for (std::size_t k = 0; k < one.columns(); ++k) {
                    block.column[k][0] = one.column(k);
                }
            };
            Piece piece = Piece::root(engine);
            u64 value = 0;
            (request_.by_inversion ? invert_each : fill_each)(
                piece, info_.index, request_.type, ParameterSource::of(fetch), &value, 1, {});
        } catch (const BadElement& error) {
            throw BadElement(index, error.cause());
        }
    }

    void set_from(RuntimeDistribution& one, const ParameterInfo& parameter, const Numbers& numbers,
                  u64 index) const {
        using R = Scalar<double, EachFiller>;
        u64 bits = read_numbers<u64>(gpu_, numbers, index, 1)[0];
        const StandardFloatMode mode;
        if (parameter.type == ParameterInfo::Type::real) {
            one.set(parameter, numbers.real_of<R>(bits).value);
        } else if (numbers.make_whole<R>(bits)) {
            one.set(parameter, static_cast<i64>(bits));
        } else {
            throw BadElement(
                0,
                (parameter.name + std::string(" must be a whole number within 64 bits")).c_str());
        }
    }

    void throw_any_failure(u64 first_bad) const {
        if (first_bad == Report::none) {
            return;
        }
        for (const EngineInfo& engine : all_engines()) {
            if (draws_of(engine.unseeded.kind) == draws_) {
                explain(first_bad, engine.unseeded);
            }
        }
        throw_disagreement();
    }

    /// Queues a survey of so many values, from the stretch's first on.
    void launch_survey(const ReportOnDevice& report, std::size_t count, void* costs) const {
        EachJob job = kernel_.job;
        job.work = EachJob::Work::survey;
        job.lanes = count;
        job.report = report.get();
        job.out = costs;
        kernel_.launch(gpu_, job);
    }

    /// A value can find its draws in one sequence only if it knows what all before it take.
    void survey(std::size_t count) {
        if (is_inverted_) {
            return;
        }
        const ReportOnDevice on_device(gpu_);
        launch_survey(on_device, count, nullptr);
        const Report report = on_device.read();
        throw_any_failure(report.first_bad);
        bool rejects = report.has_cost[Report::rejects] != 0;
        SometimesRejecting::for_each([&]<class D>(std::type_identity<D> /*type*/) {
            rejects |= info_.index == Catalogue::index_of<D>();
        });
        if (rejects) {
            throw std::invalid_argument(
                info_.name +
                std::string(" rejects some draws, so on a GPU one generator cannot give it arrays "
                            "of parameters; give each value an id in Keyed"));
        }
        for (u32 cost = 0; cost < Report::rejects; ++cost) {
            if (report.has_cost[cost] != 0) {
                costs_.push_back(cost);
            }
        }
    }

    template <class Source> void invert(Source& source, void* out, std::size_t count) const {
        const ReportOnDevice report(gpu_);
        const Gpu::Memory u = gpu_.allocate(count * sizeof(double));
        fill_on(gpu_, source, uniforms(), u.get(), count);
        EachKernel kernel = kernel_;
        kernel.invert(one_uniform_each(draws_), u.get());
        kernel.job.lanes = count;
        kernel.job.report = report.get();
        kernel.job.reported_first = kernel.job.first;
        kernel.job.out = out;
        kernel.launch(gpu_, kernel.job);
        throw_any_failure(report.read().first_bad);
    }

    void draw(IdBatch& batch, void* out, std::size_t count) const {
        draw_by_id(gpu_, batch, kernel_, out, count,
                   [&](u64 index) { explain(index, AnyEngine::from(KeyedEngine())); });
    }

    /// Where values differ in their costs, the host adds those up. It moves the piece.
    std::vector<u32> places_of(Piece& piece, u32 before, std::size_t count) const {
        const ReportOnDevice unused(gpu_);
        const Gpu::Memory memory = gpu_.allocate(count);
        launch_survey(unused, count, memory.get());
        std::vector<u32> places;
        places.reserve(count);
        u32 taken = before;
        PairKind open = piece.cursor.pair.kind;
        for (const u32 cost : read_list<unsigned char>(gpu_, memory.get(), count)) {
            places.push_back(taken | static_cast<u32>(open) << IdBatch::pair_shift);
            const Shape shape = shape_of_cost(cost);
            const bool is_second = open != PairKind::none && open == shape.pair;
            taken += is_second ? 0 : shape.draws;
            open = is_second ? PairKind::none : shape.pair;
        }
        if (!piece.cursor.discard({taken - before})) {
            throw_exhausted(piece);
        }
        piece.cursor.pair.kind = PairKind::none;
        if (open != PairKind::none) {
            reopen_pair(piece, open);
        }
        return places;
    }

    /// Stores the engine's draws, from those of any open pair on, and then makes the values.
    void draw(Piece& piece, void* out, std::size_t count) const {
        const PairKind open = piece.cursor.pair.kind;
        const bool is_open =
            open != PairKind::none && (costs_.size() > 1 || open == shape_of_cost(costs_[0]).pair);
        const LongCount before = is_open ? draws_of_pair(piece, open) : LongCount{};
        const AnyEngine engine = is_open ? engine_before(piece, before) : piece.cursor.engine;
        const LongCount left = piece.cursor.left;
        const ReportOnDevice unused(gpu_);
        EachJob job = kernel_.job;
        Gpu::Memory places;
        if (costs_.size() == 1) {
            job.cost = costs_[0];
            job.open = is_open ? 1 : 0;
            skip_values(piece, shape_of_cost(job.cost), count);
        } else {
            places = copy_of(gpu_, places_of(piece, static_cast<u32>(before.low), count));
            job.places = static_cast<const u32*>(places.get());
        }
        const Input own = !draws_.has_words()  ? Input::uniform64
                          : draws_.is_halved() ? Input::word32
                                               : Input::word64;
        const u64 taken = (left - piece.cursor.left + before).low;
        const Gpu::Memory stored = gpu_.allocate(taken * size_of(own));
        launch_plan(gpu_, plan_of_inputs(gpu_, own, draws_), engine, taken, stored.get());
        job.lanes = count;
        job.report = unused.get();
        job.stored = stored.get();
        job.out = out;
        kernel_.launch(gpu_, job);
    }

    Gpu& gpu_;
    const EachRequest& request_;
    const DistributionInfo& info_;
    DrawTraits draws_;
    EachKernel kernel_;
    bool is_inverted_;
    std::vector<u32> costs_; ///< Those that any value has.
};

} // namespace

EachKernel::EachKernel(Gpu& gpu, Request request) {
    GpuPlan plan{};
    gpu.plan({request.index, request.type, nullptr}, {}, plan);
    launch = plan.each;
    job.work = EachJob::Work::draw;
    job.target = {EngineTraits<KeyedEngine>::draws(), request.type};
    std::memcpy(job.words, request.distribution, plan.parameter_bytes);
    if (plan.has_table) {
        auto view = sampler_at<TableView>(job.words);
        table = gpu.upload(view);
        std::memcpy(job.words, &view, sizeof view);
    }
}

void EachKernel::vary(const ParameterInfo& parameter, const Numbers& numbers) {
    job.columns[job.column_count++] = {numbers, static_cast<u32>(parameter.offset / sizeof(u64)),
                                       parameter.type != ParameterInfo::Type::real};
}

void EachKernel::invert(DrawTraits draws, const void* uniforms) {
    job.work = EachJob::Work::invert;
    job.target.draws = draws;
    job.stored = uniforms;
    job.cost = 1;
}

void EachRequest::set(std::size_t k, const std::variant<double, i64, Numbers>& value) {
    const DistributionInfo& info = fixed.info();
    if (k >= fixed.columns()) {
        throw std::invalid_argument(info.name + (" has only " + std::to_string(fixed.columns())) +
                                    " parameters");
    }
    std::visit(
        [&]<class T>(const T& own) {
            if constexpr (std::same_as<T, Numbers>) {
                varying.at(k) = own;
            } else {
                fixed.set(info.parameters[k], own);
            }
        },
        value);
}

void fill_each_on(Gpu& gpu, AnySource source, const EachRequest& request, void* out,
                  std::size_t count) {
    std::vector<Numbers> inputs;
    for (const std::optional<Numbers>& numbers : request.varying) {
        if (numbers) {
            inputs.push_back(*numbers);
        }
    }
    if (is_small(request.type) && request.fixed.info().index != Catalogue::index_of<Bernoulli>()) {
        throw std::invalid_argument(
            std::string("on a GPU, arrays of parameters need values of 64 or 32 bits, got ") +
            name_of(request.type));
    }
    visit_for_gpu(gpu, source, [&]<class Source>(Source& own) {
        if constexpr (std::same_as<Source, Piece> || std::same_as<Source, IdBatch>) {
            Source moved = own;
            with_safe_output(gpu, {out, count, size_of(request.type)}, inputs, count,
                             [&](void* to) {
                                 EachFiller(gpu, request, draws_from(own)).fill(moved, to, count);
                             });
            own = moved;
        } else {
            throw std::invalid_argument("the parameters of Sobol points must be single numbers");
        }
    });
}

} // namespace lanerng::detail
