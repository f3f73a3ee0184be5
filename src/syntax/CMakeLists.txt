gamut_layer(syntax USES base)
