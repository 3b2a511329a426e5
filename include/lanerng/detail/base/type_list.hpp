#pragma once

#include <lanerng/detail/base/config.hpp>

#include <type_traits>

namespace lanerng::detail {

template <class... Ts> struct TypeList {
    static constexpr u32 size = sizeof...(Ts);

    template <class T> static constexpr bool has = (std::is_same_v<T, Ts> || ...);

    /// T's place in the list, or `size`.
    template <class T> LANERNG_INLINE static constexpr u32 index_of() {
        u32 index = 0;
        static_cast<void>(((std::is_same_v<T, Ts> || (++index, false)) || ...));
        return index;
    }

    /// Calls visit(std::type_identity<T>{}) for each type in turn.
    template <class Visit> static constexpr void for_each(Visit&& visit) {
        (visit(std::type_identity<Ts>{}), ...);
    }
};

template <class... As, class... Bs>
TypeList<As..., Bs...> operator+(TypeList<As...>, TypeList<Bs...>);

/// The types of a list whose size is above a limit, or else those whose size is not.
template <std::size_t Limit, bool Above, class List> struct BySize;
template <std::size_t Limit, bool Above, class... Ts> struct BySize<Limit, Above, TypeList<Ts...>> {
    using Type =
        decltype((TypeList<>{} + ... +
                  std::conditional_t<(sizeof(Ts) > Limit) == Above, TypeList<Ts>, TypeList<>>{}));
};

} // namespace lanerng::detail
