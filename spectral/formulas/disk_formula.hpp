#pragma once

#include "spectral/models/channel_model.hpp"

namespace windermere {

/// The terms of a formula on the disk of this radius, to be added.
std::vector<ChannelModel::Bulk> disk_bulk(const Expr& formula, const Scalar& radius);
ChannelModel::Surface disk_surface(const Expr& formula, const Scalar& radius);

}  // namespace windermere
