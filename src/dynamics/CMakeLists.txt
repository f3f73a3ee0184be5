find_package(TBB REQUIRED)
gamut_layer(dynamics USES sim ode markov LIBRARIES TBB::tbb TEST_LIBRARIES gamut_experiment)
