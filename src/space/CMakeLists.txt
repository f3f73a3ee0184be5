gamut_layer(space USES base)
