gamut_layer(sim USES model space)
