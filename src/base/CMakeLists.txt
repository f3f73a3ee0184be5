gamut_layer(base LIBRARIES Threads::Threads)
