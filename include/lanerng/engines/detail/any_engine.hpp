// An engine whose type is chosen at run time, so that the library is compiled once for all of them.
#pragma once

#include <lanerng/engines/detail/list.hpp>

namespace lanerng::detail {

/// Calls visit with a null pointer to the type of that kind, which must be in the list.
template <class E, class... Rest, class Visit>
LANERNG_INLINE constexpr auto visit_kind(TypeList<E, Rest...> /*list*/,
                                         [[maybe_unused]] EngineKind kind, Visit visit) {
    if constexpr (sizeof...(Rest) != 0) {
        if (kind != kind_of<E>) {
            return visit_kind(TypeList<Rest...>{}, kind, visit);
        }
    }
    return visit(static_cast<E*>(nullptr));
}

LANERNG_INLINE constexpr Lengths lengths_of(EngineKind kind) {
    return visit_kind(Engines{}, kind, []<class E>(E* /*type*/) LANERNG_INLINE_LAMBDA {
        return EngineTraits<E>::lengths();
    });
}

template <class List = Engines> LANERNG_INLINE constexpr DrawTraits draws_of(EngineKind kind) {
    return visit_kind(List{}, kind, []<class E>(E* /*type*/) LANERNG_INLINE_LAMBDA {
        return EngineTraits<E>::draws();
    });
}

LANERNG_INLINE constexpr bool is_large(EngineKind kind) {
    return visit_kind(Engines{}, kind, [](auto* type) LANERNG_INLINE_LAMBDA {
        return sizeof *type > largest_small_engine;
    });
}

/// Points to an engine that is one of the list's.
template <class List = Engines> struct EngineRef {
    EngineKind kind;
    void* state;

    /// Calls visit(engine).
    template <class Visit> LANERNG_INLINE auto with_engine(Visit visit) const {
        return visit_kind(List{}, kind, [&]<class E>(E* /*type*/) LANERNG_INLINE_LAMBDA {
            return visit(*static_cast<E*>(state));
        });
    }

    [[nodiscard]] LANERNG_INLINE u32 draws_for(Input input) const {
        return draws_of<List>(kind).draws_for(input);
    }

    /// R is one lane of double. No sampler is planned that reads an input which its engine lacks.
    template <Input In, LanesOf<double> R> [[nodiscard]] LANERNG_INLINE auto next() const {
        return with_engine([]<class E>([[maybe_unused]] E& engine) LANERNG_INLINE_LAMBDA {
            if constexpr (EngineTraits<E>::draws().has(In)) {
                return EngineTraits<E>::template next<In, R>(engine);
            } else {
                return As<InputType<In>, R>(0);
            }
        });
    }
};

/// Holds one of the list's engines. It is only as large as the largest of them, and with a list of
/// one it costs no test of the kind.
template <class List> struct EngineAmong;

template <class... Es> struct EngineAmong<TypeList<Es...>> {
    using List = TypeList<Es...>;
    static constexpr std::size_t capacity = [] {
        std::size_t most = 0;
        ((most = sizeof(Es) > most ? sizeof(Es) : most), ...);
        return most;
    }();

    EngineKind kind;
    alignas(8) unsigned char state[capacity];

    template <Engine E> LANERNG_INLINE static EngineAmong from(const E& engine) {
        EngineAmong made;
        made.set(engine);
        return made;
    }

    template <Engine E> LANERNG_INLINE void set(const E& engine) {
        static_assert(List::template has<E>);
        kind = kind_of<E>;
        __builtin_memcpy(state, &engine, sizeof engine);
    }

    /// From a holder with another list. Its engine must be on both.
    template <class Other> LANERNG_INLINE void set(const EngineAmong<Other>& other) {
        using Shorter = std::conditional_t<(Other::size < List::size), Other, List>;
        visit_kind(Shorter{}, other.kind, [&]<class E>(E* /*type*/) LANERNG_INLINE_LAMBDA {
            set(other.template as<E>());
        });
    }

    LANERNG_INLINE static EngineAmong from(EngineRef<List> other) {
        return other.with_engine([](const auto& engine)
                                     LANERNG_INLINE_LAMBDA { return from(engine); });
    }

    LANERNG_INLINE void copy_to(EngineRef<List> other) const {
        other.with_engine([&]<class E>(E& engine) LANERNG_INLINE_LAMBDA { engine = as<E>(); });
    }

    template <Engine E> [[nodiscard]] LANERNG_INLINE E& as() {
        return *reinterpret_cast<E*>(state);
    }
    template <Engine E> [[nodiscard]] LANERNG_INLINE const E& as() const {
        return *reinterpret_cast<const E*>(state);
    }

    LANERNG_INLINE EngineRef<List> ref() { return {kind, state}; }

    template <Input In, LanesOf<double> R> LANERNG_INLINE auto next() {
        return ref().template next<In, R>();
    }
    [[nodiscard]] LANERNG_INLINE u32 draws_for(Input input) const {
        return draws_of<List>(kind).draws_for(input);
    }
    /// The draws that so many doubles take, such as the coordinates of points.
    [[nodiscard]] LANERNG_INLINE LongCount draws_for_doubles(const LongCount& count) const {
        return count * draws_for(Input::uniform64);
    }

    /// Skips up to a root's length.
    LANERNG_INLINE void jump(const LongCount& draws) {
        ref().with_engine([&]<class E>(E& engine)
                              LANERNG_INLINE_LAMBDA { EngineTraits<E>::jump(engine, draws); });
    }

    [[nodiscard]] LANERNG_INLINE Lengths lengths() const {
        return visit_kind(List{}, kind, []<class E>(E* /*type*/) LANERNG_INLINE_LAMBDA {
            return EngineTraits<E>::lengths();
        });
    }

    friend bool operator==(const EngineAmong& a, const EngineAmong& b) {
        return a.kind == b.kind && visit_kind(List{}, a.kind, [&]<class E>(E* /*type*/) {
                   return a.template as<E>() == b.template as<E>();
               });
    }
};

using AnyEngine = EngineAmong<Engines>;
template <Engine E> using OnlyEngine = EngineAmong<TypeList<E>>;

} // namespace lanerng::detail
