#pragma once

#include <Eigen/Core>
#include <boost/multiprecision/complex_adaptor.hpp>
#include <boost/multiprecision/mpfr.hpp>

namespace oracle {

/// Thirty digits above the most that may be asked for, which a difference of close operators may cancel.
constexpr int working_digits = 100;
constexpr int most_digits = 70;

using Backend = boost::multiprecision::mpfr_float_backend<working_digits>;
using Real = boost::multiprecision::number<Backend, boost::multiprecision::et_off>;
using Complex = boost::multiprecision::number<boost::multiprecision::complex_adaptor<Backend>,
                                              boost::multiprecision::et_off>;

}  // namespace oracle

// Boost 1.74's own traits for Eigen are faulty.
template <>
struct Eigen::NumTraits<oracle::Complex> : GenericNumTraits<oracle::Complex> {
  enum { IsInteger = 0, IsSigned = 1, RequireInitialization = 1 };
};

namespace oracle {

using Array = Eigen::Array<Complex, Eigen::Dynamic, 1>;

}  // namespace oracle
