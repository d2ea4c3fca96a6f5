/** The parts an algorithm is made of. Each is an interface you can implement, beside the built-in ones. */
@NullMarked
package io.otol.core.part;

import org.jspecify.annotations.NullMarked;
