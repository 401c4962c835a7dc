#pragma once

#include "spectral/models/channel_model.hpp"

namespace windermere {

/// The channel, and the surface coordinate, of cos mθ or sin mθ.
inline long disk_channel(long mode, bool sine) { return 2 * mode + (sine ? 1 : 0); }

/// The terms of a formula on the disk of this radius, to be added.
std::vector<ChannelModel::Bulk> disk_bulk(const Expr& formula, const Scalar& radius);
ChannelModel::Surface disk_surface(const Expr& formula, const Scalar& radius);

}  // namespace windermere
