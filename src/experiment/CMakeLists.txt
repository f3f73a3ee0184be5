gamut_layer(experiment USES library markov output)
