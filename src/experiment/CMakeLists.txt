gamut_layer(experiment USES library dynamics markov output)
