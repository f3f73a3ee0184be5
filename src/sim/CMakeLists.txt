find_package(TBB REQUIRED)
gamut_layer(sim USES model space LIBRARIES TBB::tbb)
