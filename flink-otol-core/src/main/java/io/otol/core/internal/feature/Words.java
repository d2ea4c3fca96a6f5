package io.otol.core.internal.feature;

import java.lang.Character.UnicodeScript;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Splits text into words. It uses no dictionary and no locale, so every machine splits alike. */
public final class Words {
    /** These put no spaces between words. */
    private static final Set<UnicodeScript> UNSPACED = EnumSet.of(
            UnicodeScript.HAN,
            UnicodeScript.HIRAGANA,
            UnicodeScript.KATAKANA,
            UnicodeScript.THAI,
            UnicodeScript.LAO,
            UnicodeScript.KHMER,
            UnicodeScript.MYANMAR,
            UnicodeScript.TIBETAN,
            UnicodeScript.YI,
            UnicodeScript.JAVANESE,
            UnicodeScript.BALINESE,
            UnicodeScript.TAI_THAM,
            UnicodeScript.NEW_TAI_LUE);

    private static final int FIRST_UNSPACED = 0x0E00;
    private static final int LONG_VOWEL_MARK = 0x30FC;
    private static final int ZERO_WIDTH_SPACE = 0x200B;

    private enum Kind {
        LETTER,
        UNSPACED_LETTER,
        MARK,
        SYMBOL,
        GAP
    }

    private Words() {}

    /**
     * The distinct words of a text, in lower case and in order. A word is a run of letters and digits with their marks,
     * or one symbol, such as an emoji or a currency's. In a script without spaces each letter and each pair of
     * neighbours stands for a word.
     */
    public static List<String> of(String text) {
        int[] points = Normalizer.normalize(text, Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT)
                .codePoints()
                .filter(point -> !isInvisible(point))
                .toArray();
        Kind[] kinds = Arrays.stream(points).mapToObj(Words::kindOf).toArray(Kind[]::new);
        Set<String> words = new LinkedHashSet<>();
        int neighbour = -1;
        for (int start = 0, end; start < points.length; start = end) {
            Kind kind = kinds[start];
            end = start + 1;
            while (end < points.length && (kinds[end] == Kind.MARK || (kind == Kind.LETTER && kinds[end] == kind))) {
                end++;
            }
            if (kind == Kind.UNSPACED_LETTER && neighbour >= 0) {
                words.add(new String(points, neighbour, end - neighbour));
            }
            if (kind != Kind.GAP && kind != Kind.MARK) {
                words.add(new String(points, start, end - start));
            }
            neighbour = kind == Kind.UNSPACED_LETTER ? start : -1;
        }
        return List.copyOf(words);
    }

    /** Joiners, soft hyphens and variation selectors change only how a word looks. */
    private static boolean isInvisible(int point) {
        return (Character.getType(point) == Character.FORMAT && point != ZERO_WIDTH_SPACE)
                || (point >= 0xFE00 && point <= 0xFE0F);
    }

    private static Kind kindOf(int point) {
        if (Character.isLetter(point) && point >= FIRST_UNSPACED) {
            return point == LONG_VOWEL_MARK || UNSPACED.contains(UnicodeScript.of(point))
                    ? Kind.UNSPACED_LETTER
                    : Kind.LETTER;
        }
        return switch (Character.getType(point)) {
            case Character.NON_SPACING_MARK, Character.COMBINING_SPACING_MARK, Character.ENCLOSING_MARK -> Kind.MARK;
            case Character.CURRENCY_SYMBOL, Character.OTHER_SYMBOL -> Kind.SYMBOL;
            case Character.LETTER_NUMBER, Character.OTHER_NUMBER -> Kind.LETTER;
            default -> Character.isLetterOrDigit(point) ? Kind.LETTER : Kind.GAP;
        };
    }
}
