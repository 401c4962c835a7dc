#pragma once

// Claims whose worst cases the search cannot reach. They may be refuted, but never get `holds`.

#include "properties/checking/judge.hpp"

namespace windermere {

/// The sums of many modes that a maximum or a normal derivative on the smaller side calls for.
std::vector<std::pair<Slot, Sample>> spikes_for(const Judge& judge, const Claim& claim, const Model& model);

/// Why the search shows too little of a claim of this form; empty if it does not.
std::string blind_spot(const Judge& judge);

}  // namespace windermere
