// Who may use the server. A client can run any GAML, so a page from elsewhere must not reach it
// through its visitor's browser, nor anyone on the network without the token.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gamut::server {

struct Access {
  std::string token;                    // none is asked for if it is empty
  std::vector<std::string> host_names;  // by which the server may be addressed, besides the loopback's
  std::vector<std::string> origins;     // of other pages that may use it, such as "https://lab.example"
};

struct Request {
  std::string_view target;
  std::string_view host;
  std::string_view origin;  // empty unless a browser made the request
  std::string_view authorization;
  std::string_view local_address;  // at which the request came in
};

struct Verdict {
  int status = 200;  // HTTP's
  std::string_view reason;
};

Verdict judge(const Access& access, const Request& request);

// 128 random bits from the system, as text.
std::string new_token();

}  // namespace gamut::server
