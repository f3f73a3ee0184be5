find_package(Eigen3 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
gamut_layer(markov USES base LIBRARIES Eigen3::Eigen hwy::hwy TBB::tbb TEST_LIBRARIES hwy::hwy)
