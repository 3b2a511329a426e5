// The classic engines: small and scalar, for teaching and for repeating old studies.
#pragma once

#include <lanerng/classic/combined.hpp>
#include <lanerng/classic/feed.hpp>
#include <lanerng/classic/lcg.hpp>
#include <lanerng/classic/nonlinear.hpp>
#include <lanerng/classic/recursive.hpp>
