// Draws by address: the values of an id at a step, wherever and whenever they are asked for.
#pragma once

#include <lanerng/detail/sequence/addresses.hpp>
#include <lanerng/generator.hpp>

namespace lanerng {

class Keyed;

/// The draws of one address. A call that throws leaves it as it was. In a CUDA kernel, a failure
/// ends the launch: to learn its cause, use cuda::KernelSource::checked.
class KeyedGenerator : public detail::Fills<KeyedGenerator> {
public:
    /// One value: a double or std::int64_t, unless T names another output type.
    template <class T = void, detail::Distribution D> LANERNG_INLINE auto draw(const D& d) {
        using namespace detail;
        using Value = std::conditional_t<std::is_void_v<T>, typename Spec<D>::Value, T>;
        static_assert(OutputOf<Value, D>,
                      "reals are double or float, and integers have 64 or 32 bits");
#ifdef __CUDA_ARCH__
        static_assert(!std::is_base_of_v<TableView, D>, "draw from KernelSource::upload(d)");
        using R = Scalar<double, KeyedGenerator>;
        SampledAs<D, Value> value{};
        bool is_drawn = false;
        Spec<D>::template plan<SampledAs<D, Value>, R>(
            d, {Traits::draws(), output_type_of<Value>},
            [&](const auto& sampler) LANERNG_INLINE_LAMBDA {
                const EngineRef<TypeList<KeyedEngine>> engine{kind_of<KeyedEngine>, &state_.engine};
                is_drawn = draw_value<R>(state_.position, engine, sampler, value);
                return Fault{};
            });
        if (!is_drawn) {
            __trap();
        }
        return bit_cast<Value>(value);
#else
        if constexpr (std::same_as<D, Uniform> && std::same_as<Value, double>) {
            if (is_standard(d)) {
                state_.take(2);
                return uniform_by_integers(Traits::take_two(state_.engine));
            }
        }
        Value value;
        state_.move_by([&](Position& position, EngineRef<> engine) {
            return try_draw(position, engine, Request::of(d, output_type_of<Value>), &value);
        });
        return value;
#endif
    }

    /// The draws that are left of the address's 2^17.
    [[nodiscard]] LANERNG_INLINE std::uint64_t remaining() const {
        return state_.position.left.low / 2;
    }

private:
    friend Keyed;
    friend Fills;
    using Traits = detail::EngineTraits<detail::KeyedEngine>;

    LANERNG_INLINE KeyedGenerator(const detail::Address& address, std::uint64_t id)
        : state_{{{detail::Address::draws}, {}}, address.engine(id), id} {}

    detail::IdCursor state_;
};

/// The addresses of many ids at one step. It fills whole rows of size() values, and column j goes
/// on as at(ids[j], step) would. A call that throws leaves it as it was.
class KeyedBatch : public detail::Fills<KeyedBatch> {
public:
    /// Sets out[i] to a value of distribution_at(i). That function is called once for each index,
    /// in no fixed order, and with threads from several at once.
    template <std::invocable<std::size_t> F,
              class D = std::remove_cvref_t<std::invoke_result_t<F&, std::size_t>>,
              detail::BufferOf<D> Range>
    void fill_each(Range&& out, F&& distribution_at, FillOptions options = {}) {
        static_assert(detail::HasParameters<D>,
                      "a batch's fill_each needs a distribution whose parameters are numbers");
        using T = std::ranges::range_value_t<Range>;
        auto fetch = detail::fetcher_of<D>(distribution_at);
        detail::fill_each(state_, detail::Catalogue::index_of<D>(), detail::output_type_of<T>,
                          detail::ParameterSource::of(fetch), std::ranges::data(out),
                          std::ranges::size(out), options);
    }

    /// As Generator's, with whole rows of size() choices.
    template <detail::BufferOf<Discrete> Range, detail::RangeOfNumbers Numbers>
    void categorical(Range&& out, const Numbers& rows, Chances form = Chances::weights,
                     FillOptions options = {}) {
        detail::choose_in_rows(state_, out, rows, form, options);
    }

    /// The number of ids.
    [[nodiscard]] std::size_t size() const { return state_.size(); }

    /// This is internal. Get a batch from Keyed::at.
    explicit KeyedBatch(detail::IdBatch state) : state_(std::move(state)) {}

private:
    friend detail::Access;
    friend Fills;

    detail::IdBatch* lend() { return &state_; }

    detail::IdBatch state_;
};

/// Gives each id, at each step, draws of its own. It has no state to keep, and a CUDA kernel may
/// take it by value. An address that is out of range throws std::invalid_argument.
class Keyed {
public:
    /// Each purpose, from 0 to 255, has other values at every id and step.
    LANERNG_INLINE constexpr explicit Keyed(std::uint64_t seed, std::uint64_t purpose = 0)
        : state_(detail::Address::of(seed, purpose)) {}

    /// The id must not be negative, and the step must be below 2^40.
    template <std::integral Id>
    [[nodiscard]] LANERNG_INLINE KeyedGenerator at(Id id, std::uint64_t step) const {
        return {state_.at(step), detail::checked_id(id)};
    }

    /// Any ids, in any order. They are copied, and one that is there twice gets its values twice.
    template <std::ranges::forward_range Ids>
    requires std::integral<std::ranges::range_value_t<Ids>>
    [[nodiscard]] KeyedBatch at(Ids&& ids, std::uint64_t step) const {
        return KeyedBatch(detail::IdBatch::of(state_.at(step), ids));
    }

private:
    friend detail::Access;
    detail::Address state_;
};

} // namespace lanerng
