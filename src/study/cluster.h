// The processes that mpirun or srun started together. MPI itself is in a plug-in (src/mpi), so that gamut
// needs none to build, and an ordinary start loads none.
#pragma once

#include <memory>
#include <optional>
#include <string>

namespace gamut::study {

// For one thread only. Neither sending nor receiving waits.
class Cluster {
 public:
  struct Message {
    int rank = 0;  // that it came from
    std::string bytes;
  };

  virtual ~Cluster() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual void send(int rank, std::string bytes) = 0;
  virtual std::optional<Message> receive() = 0;
  // Ends every rank, for a fault after which the others would wait for ever.
  virtual void abort(int status) = 0;
};

// How many were started together with this one, itself included.
int launched_processes();

// Null if this process was started alone. Fails if it was not, and there is no plug-in.
std::unique_ptr<Cluster> join_cluster();

}  // namespace gamut::study

// What the plug-in offers. Null if MPI does not start.
extern "C" gamut::study::Cluster* gamut_start_mpi();
