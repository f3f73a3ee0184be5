// study::Cluster on MPI.
#include <chrono>
#include <list>
#include <thread>

#include <mpi.h>

#include "study/cluster.h"

namespace gamut::mpi {
namespace {

// MPI's default handler ends all ranks at an error, so no result is checked here.
class World final : public study::Cluster {
 public:
  World() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  World(const World&) = delete;
  World& operator=(const World&) = delete;

  // What is still on its way is taken and dropped, or its sender could not leave.
  ~World() override {
    while (!sending_.empty()) idle();
    MPI_Request everyone = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &everyone);
    while (!is_complete(everyone)) idle();
    MPI_Finalize();
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  void send(int rank, std::string bytes) override {
    Sending& sending = sending_.emplace_back(Sending{std::move(bytes)});
    MPI_Isend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE, rank, 0, MPI_COMM_WORLD,
              &sending.request);
  }

  std::optional<Message> receive() override {
    sending_.remove_if([](Sending& sending) { return is_complete(sending.request); });
    int has_come = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &has_come, &status);
    if (has_come == 0) return std::nullopt;
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    Message message{status.MPI_SOURCE, std::string(length, '\0')};
    MPI_Recv(message.bytes.data(), length, MPI_BYTE, message.rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
  }

  void abort(int status) override { MPI_Abort(MPI_COMM_WORLD, status); }

 private:
  struct Sending {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  static bool is_complete(MPI_Request& request) {
    int is_complete = 0;
    MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE);
    return is_complete != 0;
  }

  // MPI's own waits spin, on a core that a run may need.
  void idle() {
    if (!World::receive()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  int rank_ = 0;
  int size_ = 1;
  std::list<Sending> sending_;
};

}  // namespace
}  // namespace gamut::mpi

gamut::study::Cluster* gamut_start_mpi() {
  int provided = 0;
  if (MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) return nullptr;
  return new gamut::mpi::World;
}
