/**
 * Local and global optimizers, with one type of problem and one type of result.
 *
 * @module
 */
