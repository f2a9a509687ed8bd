// Everything public. Names in `hypermatch::detail` are private, and may change in any release.
#pragma once

#include "hypermatch/assign.hpp"
#include "hypermatch/generators/families.hpp"
#include "hypermatch/io/hgr.hpp"
#include "hypermatch/io/tns.hpp"
#include "hypermatch/plan.hpp"
#include "hypermatch/relax.hpp"
#include "hypermatch/solve.hpp"
