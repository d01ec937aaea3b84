// The order of XML Schema's dates and times (part 2, section 3.2.7.4), which
// libxml2 gets wrong wherever a time zone is involved.

#ifndef HEDGEROW_CORE_XML_MOMENTS_H_
#define HEDGEROW_CORE_XML_MOMENTS_H_

#include <compare>
#include <string_view>

namespace hedgerow::xml {

// `type` is dateTime, date, time or one of the five from gYear to gDay, and `a`
// and `b` are values of it without white space. One that lacks a time zone may
// be in any, so it has no order with one that has a zone and lies within 14
// hours.
std::partial_ordering CompareMoments(std::string_view type, std::string_view a,
                                     std::string_view b);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_MOMENTS_H_
