//! The example programs lie beside this package's manifest, and its tests solve each of them.
