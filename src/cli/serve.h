// Running the server from a command.
#pragma once

#include "server/server.h"

namespace gamut::cli {

// Takes the token from GAMUT_TOKEN, prints the address, and serves until Ctrl-C. Returns the exit status.
int serve(server::ServerOptions options, const std::function<void(const std::string&)>& ready = {});

}  // namespace gamut::cli
