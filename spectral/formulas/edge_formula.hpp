#pragma once

#include "spectral/models/channel_model.hpp"

namespace windermere {

/// The channel of the part that is even, or odd, about the middle of an edge.
inline long edge_channel(std::size_t edge, bool odd) { return 2 * static_cast<long>(edge) + (odd ? 1 : 0); }
inline Order edge_order(long channel) { return {channel % 2 == 0 ? -1 : 1}; }

/// The terms of a formula on one edge, to be added.
std::vector<ChannelModel::Bulk> edge_bulk(const Chart& chart, const Expr& formula, std::size_t edge,
                                          const Scalar& length);

}  // namespace windermere
