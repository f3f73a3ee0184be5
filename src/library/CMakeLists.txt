gamut_layer(library USES sim)
