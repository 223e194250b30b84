import ij.ImagePlus;
import ij.io.Opener;
import ij.measure.Calibration;
import ij.process.ImageProcessor;
import ij.process.LUT;
import java.io.File;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Scanner;
import java.util.StringJoiner;

/** For each path on standard input, prints a line with what ImageJ sees: meaning, a tab, and samples. */
@SuppressWarnings("deprecation")
public class Reader {
    public static void main(String[] arguments) {
        PrintStream answers = System.out;
        // ImageJ prints its complaints.
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        for (Scanner paths = new Scanner(System.in); paths.hasNextLine(); ) {
            answers.println(read(new File(paths.nextLine())));
        }
    }

    static String read(File file) {
        try {
            ImagePlus image = new Opener().openTiff(file.getParent(), file.getName());
            return image == null ? "" : meaning(image) + "\t" + samples(image);
        } catch (RuntimeException unreadable) {
            return "";
        }
    }

    static String meaning(ImagePlus image) {
        Calibration c = image.getCalibration();
        StringJoiner colours = new StringJoiner(",");
        for (LUT lut : image.getLuts()) {
            colours.add(Integer.toHexString(Arrays.hashCode(lut.getBytes())));
        }
        return String.format("size=%s bits=%d pixel=%g,%g,%g unit=%s interval=%g values=%s colours=%s label=%s",
                Arrays.toString(image.getDimensions()), image.getBitDepth(), c.pixelWidth, c.pixelHeight, c.pixelDepth,
                c.getUnit(), c.frameInterval, Arrays.toString(c.getCoefficients()), colours,
                image.getStackSize() > 1 ? image.getStack().getSliceLabel(2) : "");
    }

    static String samples(ImagePlus image) {
        // ImageJ holds signed samples as unsigned ones.
        int shift = image.getCalibration().isSigned16Bit() ? 32768 : 0;
        StringJoiner all = new StringJoiner(" ");
        for (int slice = 1; slice <= image.getStackSize(); slice++) {
            ImageProcessor page = image.getStack().getProcessor(slice);
            for (int i = 0; i < page.getPixelCount(); i++) {
                if (image.getBitDepth() == 24) {
                    int rgb = page.get(i);
                    all.add((rgb >> 16 & 255) + " " + (rgb >> 8 & 255) + " " + (rgb & 255));
                } else {
                    all.add(Double.toString(page.getf(i) - shift));
                }
            }
        }
        return all.toString();
    }
}
