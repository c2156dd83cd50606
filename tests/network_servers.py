"""Uplinks with the fields that The Things Stack and ChirpStack 4 document."""

import base64


def b64(data):
    return base64.b64encode(data).decode()


def things_stack(payload, device="trap", application="app"):
    return {
        "end_device_ids": {
            "device_id": device,
            "application_ids": {"application_id": application},
            "dev_eui": "70B3D57ED0000001",
        },
        "correlation_ids": ["as:up:01JGV0000000000000000000AB"],
        "uplink_message": {
            "session_key_id": b64(bytes(range(16))),
            "f_port": 9,
            "frm_payload": b64(payload),
            "rx_metadata": [{"rssi": -87, "uplink_token": b64(bytes(range(40)))}],
        },
    }


def chirpstack(payload, name="Gauge 1", eui="0202020202020202"):
    return {
        "time": "2026-01-05T10:00:00.5+00:00",
        "deviceInfo": {"applicationId": "a1", "deviceName": name, "devEui": eui},
        "fPort": 9,
        "data": b64(payload),
        "rxInfo": [{"gatewayId": "0303030303030303", "rssi": -87, "context": b64(b"four")}],
    }
