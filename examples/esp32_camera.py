"""An ESP32 camera set to JPEG: from the driver's own buffer into 20 packets.

It needs the firmware of github.com/cnadler86/micropython-camera-API, built for your board's pins.
"""

import time

from camera import Camera, FrameSize, PixelFormat

import udstr


def main(pictures: int = 3, seconds: int = 600) -> None:
    with Camera(pixel_format=PixelFormat.JPEG, frame_size=FrameSize.VGA, fb_count=1) as camera:
        for _ in range(pictures):
            camera.capture()  # the driver took this one as soon as its buffer was free
            jpeg = camera.capture()  # good until the next capture
            try:
                if jpeg is None:
                    raise ValueError("the camera gave no picture")
                for packet in udstr.encode_packets(jpeg, 320, 240, 222, udstr.JPEG, max_packets=20):
                    print(packet.hex())  # or radio.send(packet)
            except ValueError as error:  # cameras spoil a frame now and then
                print("skipped:", error)
            camera.free_buffer()
            time.sleep(seconds)


if __name__ == "__main__":
    main()
