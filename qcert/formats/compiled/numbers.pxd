# Decimal numbers in text. Every caller's text ends in a newline, which stops each loop here.

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t


cdef extern from *:
    """
    #if defined(__GNUC__)
    #define qcert_trailing_zeros(bits) __builtin_ctzll(bits)
    #else
    static int qcert_trailing_zeros(unsigned long long bits) {
        int count = 0;
        for (; !(bits & 1); bits >>= 1) count++;
        return count;
    }
    #endif
    """
    int trailing_zeros "qcert_trailing_zeros"(unsigned long long bits) noexcept nogil


cdef enum:
    MAX_VARIABLE = 0x7FFFFFFF


cdef inline bint is_space(uint8_t byte) noexcept nogil:
    return byte == c" " or (c"\t" <= byte <= c"\r" and byte != c"\n")


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline const uint8_t* after_spaces(const uint8_t* text) noexcept nogil:
    while is_space(text[0]):
        text += 1
    return text


cdef inline const uint8_t* read_number(const uint8_t* text, int64_t* number) noexcept nogil:
    """Read a word that is 0, or digits without a leading 0 below 2^63. Return its end, or NULL."""
    cdef const uint8_t* start = text
    cdef uint64_t value = 0
    while is_digit(text[0]):
        value = 10 * value + (text[0] - c"0")
        text += 1
    if text == start or text - start > 19 or value >> 63 or (start[0] == c"0" and text - start > 1):
        return NULL
    number[0] = value
    return text if is_space(text[0]) or text[0] == c"\n" else NULL


cdef inline const uint8_t* read_literal(const uint8_t* text, int64_t* literal) noexcept nogil:
    """Read a word that is a literal or 0. Return its end, or NULL."""
    cdef bint negated = text[0] == c"-"
    text = read_number(text + negated, literal)
    if text == NULL or literal[0] > MAX_VARIABLE or (negated and literal[0] == 0):
        return NULL
    if negated:
        literal[0] = -literal[0]
    return text


cdef inline uint64_t eight_bytes(const uint8_t* text) noexcept nogil:
    """The first is the lowest, on any machine. Compilers make one load of this."""
    return (
        <uint64_t>text[0] | <uint64_t>text[1] << 8 | <uint64_t>text[2] << 16
        | <uint64_t>text[3] << 24 | <uint64_t>text[4] << 32 | <uint64_t>text[5] << 40
        | <uint64_t>text[6] << 48 | <uint64_t>text[7] << 56
    )


cdef inline uint64_t first_break(uint64_t word) noexcept nogil:
    """The index of the first byte below "-", as white space is, or 7 if there is none before."""
    cdef uint64_t breaks = ~(word + 0x5353535353535353ULL) & 0x8080808080808080ULL
    return <uint64_t>trailing_zeros(breaks | 1ULL << 63) >> 3


cdef inline uint32_t short_number(uint64_t word, uint64_t length) noexcept nogil:
    """The value of the first 0 to 7 bytes if they are digits without a leading 0, or else 0."""
    # Shifted left, so that the missing digits are leading zeros.
    cdef uint64_t digits = (word ^ 0x3030303030303030ULL) << 8 << (56 - 8 * length)
    if ((digits + 0x7676767676767676ULL) | digits) & 0x8080808080808080ULL or word & 0xF == 0:
        return 0
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFULL
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFULL
    return <uint32_t>(digits * 10000 + (digits >> 32))
