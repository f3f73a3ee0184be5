gamut_layer(dynamics USES sim ode markov TEST_LIBRARIES gamut_experiment)
