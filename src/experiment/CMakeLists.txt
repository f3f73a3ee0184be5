gamut_layer(experiment USES library)
