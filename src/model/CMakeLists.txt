gamut_layer(model USES syntax)
