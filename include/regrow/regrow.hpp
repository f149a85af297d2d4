#pragma once

// All of regrow's C++ interface, in three layers. An object that has been moved from may only be assigned to
// or destroyed.

// One call for a buffer or a file, with checksums and fingerprints.
#include <regrow/shards.hpp>
#include <regrow/steps.hpp>
#include <regrow/store.hpp>

// Reusable objects that work in the caller's buffers.
#include <regrow/code.hpp>
#include <regrow/correction.hpp>
#include <regrow/decoder.hpp>
#include <regrow/linear_code.hpp>
#include <regrow/read_plan.hpp>
#include <regrow/recoder.hpp>
#include <regrow/reed_solomon.hpp>
#include <regrow/repair.hpp>
#include <regrow/trace_plan.hpp>
#include <regrow/update_plan.hpp>

// Network coding for packets on a lossy link.
#include <regrow/rlnc.hpp>

// Arithmetic.
#include <regrow/field.hpp>
#include <regrow/matrix.hpp>
#include <regrow/transform.hpp>

// For every layer.
#include <regrow/version.h>

#include <regrow/error.hpp>
#include <regrow/simulation.hpp>
#include <regrow/tradeoff.hpp>
