// The whole CPU interface. It needs neither xsimd nor CUDA.
#pragma once

#include <lanerng/brownian_bridge.hpp>
#include <lanerng/buffered.hpp>
#include <lanerng/formula.hpp>
#include <lanerng/generator.hpp>
#include <lanerng/integrate.hpp>
#include <lanerng/inversion.hpp>
#include <lanerng/keyed.hpp>
#include <lanerng/permutation.hpp>
#include <lanerng/sobol.hpp>
#include <lanerng/verify.hpp>
#include <lanerng/version.hpp>
