// The one list of engines. Everything that handles "any engine" follows it.
#pragma once

#include <lanerng/detail/base/type_list.hpp>
#include <lanerng/engines/halved.hpp>
#include <lanerng/engines/lehmer.hpp>
#include <lanerng/engines/mrg32k3a.hpp>
#include <lanerng/engines/philox4x32.hpp>
#include <lanerng/engines/xoshiro256x8.hpp>

namespace lanerng {

/// The engine of whoever names none, in every language and in the command.
using DefaultEngine = Halved<Xoshiro256x8>;

} // namespace lanerng

namespace lanerng::detail {

// Each has its tile kernel in src/cpu/engines.
using Engines = TypeList<Mrg32k3a, Mrg32k3a53, Lehmer, Xoshiro256x8, Philox4x32,
                         Halved<Xoshiro256x8>, Halved<Philox4x32>>;

template <class E>
concept Engine = Engines::has<E>;

/// An engine's place in the list.
enum class EngineKind : u32 {};

template <Engine E> inline constexpr auto kind_of = static_cast<EngineKind>(Engines::index_of<E>());

template <class... Es> constexpr bool all_have_traits(TypeList<Es...> /*list*/) {
    return (HasEngineTraits<Es> && ...);
}
static_assert(all_have_traits(Engines{}), "an engine lacks a trait: see engines/detail/traits.hpp");

} // namespace lanerng::detail
