package io.canticle.car.inverters;

/** A module whose device keeps a block of standard ids for itself, and sends on more of them than the module reads. */
public interface IdBlock {
    int firstId();

    int idCount();
}
