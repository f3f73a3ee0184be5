#include "server/access.h"

#include <algorithm>
#include <array>
#include <cctype>

#include <sys/random.h>

#include "base/error.h"

namespace gamut::server {
namespace {

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return lower;
}

// Without the port, which a tunnel may change, or the brackets of an IPv6 address.
std::string host_name(std::string_view host) {
  if (host.starts_with('[')) return lower_case(host.substr(1, host.find(']') - 1));
  return lower_case(host.substr(0, host.find(':')));
}

bool is_own_host(const Access& access, const Request& request) {
  const std::string name = host_name(request.host);
  const auto is_name = [&](std::string_view own) { return lower_case(own) == name; };
  const std::array<std::string_view, 4> always{"localhost", "127.0.0.1", "::1", request.local_address};
  return !name.empty() && (std::any_of(always.begin(), always.end(), is_name) ||
                           std::any_of(access.host_names.begin(), access.host_names.end(), is_name));
}

bool is_welcome_origin(const Access& access, const Request& request) {
  const auto is_origin = [&](const std::string& origin) {
    return lower_case(origin) == lower_case(request.origin);
  };
  return request.origin.empty() || is_origin("http://" + std::string(request.host)) ||
         std::any_of(access.origins.begin(), access.origins.end(), is_origin);
}

std::string_view token_of(const Request& request) {
  constexpr std::string_view kBearer = "Bearer ";
  if (request.authorization.starts_with(kBearer)) return request.authorization.substr(kBearer.size());
  for (const std::string_view key : {"?token=", "&token="}) {
    const std::size_t found = request.target.find(key);
    if (found == std::string_view::npos) continue;
    const std::string_view rest = request.target.substr(found + key.size());
    return rest.substr(0, rest.find('&'));
  }
  return {};
}

// Takes as long wherever they differ, so that timing tells nothing of the token.
bool is_same_secret(std::string_view given, std::string_view secret) {
  std::size_t difference = given.size() ^ secret.size();
  for (std::size_t index = 0; index < given.size(); ++index) {
    difference |= static_cast<unsigned char>(given[index] ^ secret[index % secret.size()]);
  }
  return difference == 0;
}

}  // namespace

Verdict judge(const Access& access, const Request& request) {
  if (!is_own_host(access, request)) return {403, "This server does not go by that name."};
  if (!is_welcome_origin(access, request))
    return {403, "Pages from elsewhere may not use this server. See --allow-origin."};
  if (!access.token.empty() && !is_same_secret(token_of(request), access.token)) {
    return {401, "This server needs its token: use the address that it printed."};
  }
  if (request.target.substr(0, request.target.find('?')) != "/")
    return {404, "There is nothing at this address."};
  return {};
}

std::string new_token() {
  std::array<std::uint64_t, 2> words{};
  if (::getentropy(words.data(), sizeof words) != 0)
    fail("cannot make a token: the system gives no random bytes");
  return fmt::format("{:016x}{:016x}", words[0], words[1]);
}

}  // namespace gamut::server
