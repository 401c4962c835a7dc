#pragma once

#include "spectral/models/channel_model.hpp"

namespace windermere {

/// The terms of a formula on one edge, to be added.
std::vector<ChannelModel::Bulk> edge_bulk(const Expr& formula, std::size_t edge, const Scalar& length);

}  // namespace windermere
