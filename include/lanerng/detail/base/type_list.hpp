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

template <template <class> class Test, bool Answer, class... Ts>
auto types_where(TypeList<Ts...> /*list*/)
    -> decltype((TypeList<>{} + ... +
                 std::conditional_t<Test<Ts>::value == Answer, TypeList<Ts>, TypeList<>>{}));

/// The types of a list for which Test<T>::value is that answer.
template <class List, template <class> class Test, bool Answer>
using TypesWhere = decltype(types_where<Test, Answer>(List{}));

} // namespace lanerng::detail
